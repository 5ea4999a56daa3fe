// Crashes an agent at seeded points, and compares the outcome with a calm run's. TICKWIRE_SEEDS=1000 runs more seeds.
import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import type { Journal } from '../../../platform/journal/journal.ts';
import { seededRandom } from '../../../platform/kernel/random.ts';
import { toJson } from '../../../platform/model/json.ts';
import { startAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { recordsIn, sinkOf } from '../../support/journal.ts';

const SEEDS = Number(process.env.TICKWIRE_SEEDS ?? 36);
const SEGMENT_BYTES = 40_000;

const FILES = {
  // All that it knows is in `state`, so a reload changes none of its orders.
  'swapped.ts': strategyFile(`state = { trades: 0 };
    onStart() { this.requestMarketData('A', 'one'); this.requestCallbackAfter(700); }
    onTrade({ price }) {
      if (++this.state.trades % 5 === 0) this.buy({ symbol: 'A', quantity: this.state.trades, orderType: 'limit', price });
    }
    onCallback() { this.cancelAllOrders(); this.requestCallbackAfter(2900); }`),
  // Its private field, its random numbers and its position have to be rebuilt.
  'kept.ts': strategyFile(`#sold = 0;
    onStart() { this.requestMarketData('B', 'two'); }
    onTrade() {
      if (this.random() < 0.2) this.sell({ symbol: 'B', quantity: 1 + (this.#sold++ - this.account.position('B').quantity) % 7 });
    }`),
};
const COMMANDS = [
  started('sink:reloader:reloader'),
  started('mdata:bogus:one', 'seed=1,events=2500'),
  started('mdata:bogus:two', 'seed=2,events=1500,interval=30'),
  started('broker:book:sim', 'latency=35,cash=10000000'),
  startedStrategy('swapped', { orders: 'sim' }),
  startedStrategy('kept', { orders: 'sim' }),
].join('');

type Fault = 'before the write' | 'in the write' | 'after the write';
interface Plan {
  /** How many of this life's records are stored before the batch that fails. */
  readonly crashAt: number;
  readonly fault: Fault;
  readonly random: () => number;
}

function lastSegment(folder: string) {
  const path = readdirSync(folder)
    .map((name) => join(folder, name))
    .toSorted()
    .at(-1);
  return { path, size: path === undefined ? 0 : statSync(path).size };
}

/** A process that dies is, to its journal, a write that is never acknowledged. */
function crashing(journal: Journal, folder: string, plan: Plan): Journal {
  let left = plan.crashAt;
  return {
    read: () => journal.read(),
    close: () => journal.close(),
    async append(batch) {
      // With other timing a batch could have ended after any record, so one does.
      const [stored, records] = [batch.slice(0, left), batch.slice(left)];
      left -= stored.length;
      if (stored.length > 0) await journal.append(stored);
      if (records.length === 0) return;
      const before = lastSegment(folder);
      if (plan.fault !== 'before the write') await journal.append(records);
      if (plan.fault === 'in the write') {
        const { path, size } = lastSegment(folder);
        const start = path === before.path ? before.size : 0;
        truncateSync(path!, start + Math.floor(plan.random() * (size - start)));
      }
      throw new Error('crash');
    },
  };
}

/** A module that holds the feeds back while a reload is under way; otherwise the run would be over first. */
function reloader(maybeReload: () => Promise<unknown> | undefined) {
  let reloading: Promise<void> | undefined;
  const congestion = () => (reloading ??= maybeReload()?.then(() => (reloading = undefined)));
  return { urn: 'metc:sink:reloader', description: '', create: () => ({ connect() {}, congestion }) };
}

async function simulate(seed: number, crashes: number) {
  const random = seededRandom(seed);
  const folder = tempFolder(FILES);
  const path = folder.at('journal');
  const printed: string[] = [];
  for (let life = 0; ; life++) {
    const journal = await FileJournal.openToWrite(path, () => {}, SEGMENT_BYTES);
    const plan: Plan = {
      crashAt: life < crashes ? Math.floor(random() * (life === 0 ? 20 : 4)) : Infinity,
      fault: (['before the write', 'in the write', 'in the write', 'after the write'] as const)[
        Math.floor(random() * 4)
      ],
      random,
    };
    const brake = reloader(() => (crashes > 0 && random() < 0.3 ? agent.send('reloadModule;swapped') : undefined));
    const agent = startAgent(COMMANDS, { folder, journal: crashing(journal, path, plan), moreProviders: [brake] });
    const code = await agent.exited;
    await journal.close();
    printed.push(...agent.lines);
    if (code === 0)
      return { printed, sink: (await sinkOf(path)).map((message) => toJson(message)), lives: life + 1, path };
    expect(agent.stderr).toMatch(/error: .*crash\n$/);
    // Nothing has left that the journal does not hold.
    const stored = new Set(agent.lines.length > 0 ? (await sinkOf(path)).map((message) => toJson(message)) : []);
    expect(agent.lines.filter((line) => !stored.has(line))).toEqual([]);
  }
}

test(`${SEEDS} runs full of crashes and reloads end as the calm run does`, { timeout: SEEDS * 5000 }, async () => {
  const calm = await simulate(0, 0);
  expect(calm.printed).toEqual(calm.sink);
  for (const status of ['filled', 'canceled'])
    expect(calm.sink.filter((line) => line.includes(`"${status}"`)).length).toBeGreaterThan(5);

  let [crashes, reloads] = [0, 0];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const { printed, sink, lives, path } = await simulate(seed, 1 + (seed % 8));
    expect(sink, `seed ${seed}`).toEqual(calm.sink);
    // The sink gets each line at most once, and in order.
    const shown = new Set(printed);
    expect(printed, `seed ${seed}`).toEqual(sink.filter((line) => shown.has(line)));
    crashes += lives - 1;
    reloads += (await recordsIn(path)).filter(
      ({ input }) => input.kind === 'command' && input.index === undefined,
    ).length;
  }
  expect(crashes).toBeGreaterThan(2 * SEEDS);
  expect(reloads).toBeGreaterThan(SEEDS / 2);
});

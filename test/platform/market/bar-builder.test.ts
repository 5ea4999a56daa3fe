import { describe, expect, test } from 'vitest';
import { defineProvider } from '../../../platform/container/provider.ts';
import { FeedWatch } from '../../../platform/market/feed-watch.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { scriptedFeed, type Step } from './scripted-feed.ts';

const trade = (time: string, price: number, size = 1, symbol = 'A'): Step => [
  time,
  (w) => w.trade(symbol, price, size),
];
const bar = (time: string, price: number): Step => [time, (w) => w.bar('A', price, price + 1, price - 1, price, 10)];
const flow = (request: string, feed = 'scripted:feed') => `createDataFlow;metc:mdata:${feed};${request}\n`;
const row = (b) => [b.time, b.open, b.high, b.low, b.close, b.volume];

async function built(steps: Step[], request: string) {
  const commands = started('mdata:scripted:feed') + flow(`symbols=A:content=BARS:${request}`);
  return (await runAgent(commands, { moreProviders: [scriptedFeed(steps)] })).messages().map(row);
}

/** What a simulator and a sink get, in order. */
async function heard(steps: Step[], ...periods: string[]) {
  const log: string[] = [];
  const spy = defineProvider({
    urn: 'metc:broker:spy',
    description: 'for tests',
    create: (_, context) => ({
      start: () => new FeedWatch(context).start(() => ({ onBar: (b) => void log.push(`sim ${b.period ?? 'own'}`) })),
      receive: (b) => void log.push(`sub ${b['period']}`),
    }),
  });
  const flows = periods.map((period) => flow(`symbols=A:content=BARS:period=${period}^metc:broker:spy:spy`));
  const commands = started('mdata:scripted:feed') + started('broker:spy:spy') + flows.join('');
  await runAgent(commands, { moreProviders: [scriptedFeed(steps), spy] });
  return log;
}

describe('bars from trades', () => {
  test('a trade on the stroke opens the next bar, an empty period has none, and an unfinished one is not sent', async () => {
    const steps = [
      trade('10:00:00', 10, 0.1),
      trade('10:01:00', 12, 0.2),
      trade('10:04:59.999', 9, 0.4),
      trade('10:05:00', 20),
      trade('10:31:00', 30),
    ];
    expect(await built(steps, 'period=5m')).toEqual([
      ['2024-01-02T10:05:00.000Z', 10, 12, 9, 9, 0.7],
      ['2024-01-02T10:10:00.000Z', 20, 20, 20, 20, 1],
    ]);
  });

  test('days are cut in the zone that is asked for', async () => {
    const steps = [trade('2024-01-02T23:00', 1), trade('2024-01-03T04:00', 2), trade('2024-01-05T04:00', 3)];
    expect(await built(steps, 'period=1d:zone=America/New_York')).toEqual([
      ['2024-01-03T04:59:59.999Z', 1, 2, 1, 2, 2],
    ]);
  });

  test('the bars of one instant come on time and together, before its timers', async () => {
    const strategy = strategyFile(`
      onStart() {
        this.requestCallbackAt(Date.parse('2024-01-02T10:01:00Z'), 'timer');
        this.requestMarketData('A,B', 'feed', 'BARS:period=1m');
      }
      onBar(bar) { show([bar.symbol, bar.period, this.now() - bar.time]); }
      onCallback(data) { show(data); }`);
    const steps = [trade('10:00:10', 1), trade('10:00:20', 2, 1, 'B'), trade('10:01:00', 3), trade('10:01:30', 3)];
    const run = await runAgent(started('mdata:scripted:feed') + startedStrategy(), {
      files: { 'it.ts': strategy },
      moreProviders: [scriptedFeed(steps)],
    });
    expect(run.shown).toEqual([['A', '1m', 0], ['B', '1m', 0], 'timer']);
  });

  test('a simulator gets the shortest period only, before any subscriber', async () => {
    const log = await heard([trade('10:01:30', 1), trade('10:03:00', 2)], '2m', '1m', '1m');
    expect(log).toEqual(['sim 1m', 'sub 2m', 'sub 1m', 'sub 1m']);
  });

  test('they add up to the trades of a whole feed', async () => {
    const run = await runAgent(
      started('mdata:bogus:feed', 'seed=3,events=3000') +
        flow('symbols=A:content=BARS,LATEST_TICK:period=5s', 'bogus:feed'),
    );
    const bars = run.messages('bar');
    expect(bars.length).toBeGreaterThan(5);
    for (const { time, open, high, low, close, volume } of bars) {
      const age = (t) => Date.parse(time) - Date.parse(t.time);
      const trades = run.messages('trade').filter((t) => age(t) > 0 && age(t) <= 5000);
      const prices = trades.map((t) => t.price);
      const total = trades.reduce((sum, t) => sum + t.size, 0);
      expect([open, high, low, close, volume]).toEqual([
        prices[0],
        Math.max(...prices),
        Math.min(...prices),
        prices.at(-1),
        total,
      ]);
    }
  });

  test('a live feed closes them on the wall clock', async () => {
    const agent = startAgent(
      started('mdata:bogus:feed', 'interval=2') + flow('symbols=A:content=BARS:period=1s', 'bogus:feed'),
    );
    await until(() => agent.messages('bar').length > 0);
    expect(agent.messages('bar')[0]).toMatchObject({ period: '1s', time: expect.stringMatching(/\.000Z$/) });
  });
});

describe('longer bars from bars', () => {
  test('a bar that is complete on the stroke belongs to the period that ends there', async () => {
    expect(await built([bar('10:04', 10), bar('10:05', 20), bar('10:06', 30), bar('10:10', 40)], 'period=5m')).toEqual([
      ['2024-01-02T10:05:00.000Z', 10, 21, 9, 20, 20],
      ['2024-01-02T10:10:00.000Z', 30, 41, 29, 40, 20],
    ]);
  });

  test('a day waits for a bar that is complete at midnight, and only for that', async () => {
    const steps = ['02T23:00', '03T00:00', '03T01:00', '04T01:00'].map((time, n) => bar(`2024-01-${time}`, 10 + n));
    expect(await built(steps, 'period=1d')).toEqual([
      ['2024-01-03T00:00:00.000Z', 10, 12, 9, 11, 20],
      ['2024-01-03T23:59:59.999Z', 12, 13, 11, 12, 10],
    ]);
  });

  test("a simulator gets only the feed's own", async () => {
    expect(await heard([bar('10:04', 10), bar('10:05', 20)], '5m')).toEqual(['sim own', 'sim own', 'sub 5m']);
  });
});

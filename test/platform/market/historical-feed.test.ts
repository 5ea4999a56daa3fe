import { expect, test } from 'vitest';
import { stock } from '../../modules/marketdata/itch-file.ts';
import { runJournaled } from '../../modules/marketdata/support.ts';
import { runAgent } from '../../support/agent.ts';
import { runCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const [A, B] = [stock('A', 1), stock('B', 2)];
/** Several tapes long, with the same times for both stocks. */
const ITCH = Buffer.concat(
  Array.from({ length: 6000 }, (_, at) =>
    [A, B].flatMap((one) => [one.add(at >> 1, at, 'B', 2, 1 + (at % 7)), one.execute(at >> 1, at, 1)]),
  ).flat(),
);
const ITCH_FEED = started('mdata:itch:feed', 'file=20190130.itch');
const BOGUS_FEED = started('mdata:bogus:feed', 'events=12000');

/** Asks for B at A's trade number `late`, or with 0 at the start, and shows each trade with its book's volume. */
const watcher = (late: number) =>
  strategyFile(`trades = 0;
    onStart() { this.requestMarketData('${late ? 'A' : 'A,B'}'); }
    onTrade({ symbol, time }) {
      show([symbol, time, this.book(symbol).volume()]);
      if (symbol === 'A' && ++this.trades === ${late}) this.requestMarketData('B');
      if (this.trades % 500 === 0) this.buy({ symbol, quantity: this.book(symbol).volume() + 1 });
    }`);
const of = (shown: [string, number, number][], symbol: string) => shown.filter(([name]) => name === symbol);

test.each([ITCH_FEED, BOGUS_FEED])(
  'a symbol asked for late gets the book as it stands, then what follows: %#',
  async (feed) => {
    const run = (late: number) =>
      runAgent(feed + startedStrategy(), { files: { '20190130.itch': ITCH, 'it.ts': watcher(late) } });
    const [early, late] = [(await run(0)).shown, (await run(301)).shown];
    const [, askedAt] = of(early, 'A')[300];
    expect(of(late, 'A')).toEqual(of(early, 'A'));
    expect(of(late, 'B')).toEqual(of(early, 'B').filter(([, time]) => time >= askedAt));
    expect(of(late, 'B').length).toBeGreaterThan(300);
  },
);

test('a late symbol begins with its book as adds, and the others get no second snapshot', async () => {
  const body = `onStart() { this.requestMarketData('A', 'feed', 'LEVEL_2'); this.requestCallbackAfter(1500); }
    onCallback() { this.requestMarketData('B', 'feed', 'LEVEL_2'); }
    onBid({ symbol, price, size }) { show([symbol, price, size]); }`;
  const file = Buffer.concat([
    A.add(0, 1, 'B', 1, 1),
    B.add(0, 2, 'B', 5, 2),
    B.cancel(1, 2, 1),
    A.add(2, 3, 'B', 1, 3),
  ]);
  const run = await runAgent(ITCH_FEED + startedStrategy(), {
    files: { '20190130.itch': file, 'it.ts': strategyFile(body) },
  });
  expect(run.shown).toEqual([
    ['A', 1, 1],
    ['B', 2, 4],
    ['A', 3, 1],
  ]);
});

const CSV = Buffer.from(
  Array.from({ length: 9000 }, (_, at) => `TRADE,${1.5e12 + at},${'AB'[at % 2]},,,1,1\n`).join(''),
);

test.each([
  ['20190130.itch', ITCH_FEED, ITCH, ITCH.subarray(71)],
  ['f.csv', started('mdata:csv:feed', 'file=f.csv'), CSV, CSV.subarray(28)],
])('a run that %s cut short resumes on the whole file, on no other, and replays', async (name, feed, whole, other) => {
  const commands = feed + startedStrategy();
  const unbroken = await runAgent(commands, { files: { [name]: whole, 'it.ts': watcher(301) } });
  const folder = tempFolder({ [name]: whole.subarray(0, whole.length / 2 + 9), 'it.ts': watcher(301) });
  const first = await runJournaled(commands, { folder });
  folder.write(name, other);
  const refused = await runJournaled(commands, { folder });
  folder.write(name, whole);
  const second = await runJournaled(commands, { folder });
  expect([first.code, refused.code, second.code]).toEqual([1, 1, 0]);
  expect(refused.stderr).toContain('this is not the data that the run began on');
  expect(Math.min(first.shown.length, second.shown.length)).toBeGreaterThan(1000);
  expect([...first.shown, ...second.shown]).toEqual(unbroken.shown);
  const replay = await runCli(['replay', folder.at('journal')]);
  expect([replay.code, replay.shown]).toEqual([0, unbroken.shown]);
});

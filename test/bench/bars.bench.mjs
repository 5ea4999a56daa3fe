// A moving-average crossover with commission on bars from a CSV file: whole processes, beside backtrader and a bare scan.
import { appendFileSync } from 'node:fs';
import { besideBacktrader } from './backtrader.mjs';
import { countLines, readNumbers } from './scans.mjs';
import { figure, ROOT, scratch, seconds, sideBySide, tenfold, withPeakMemory } from './support.mjs';

const MILLION = 1_000_000;
const CASH = 1_000_000;

/** Minute bars on a walk that is drawn back to 100, so that ten million of them stay sane. */
function writeBars(name, count) {
  const file = scratch(name, 'Date,Time,Open,High,Low,Close,Volume,OpenInterest\n');
  let state = 1;
  const random = (most) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * most);
  const price = (cents) => `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')}`;
  const clocks = Array.from({ length: 1440 }, (_, minute) => new Date(minute * 60_000).toISOString().slice(11, 19));
  let close = 10_000;
  for (let first = 0; first < count; first += 1440) {
    const date = new Date(Date.UTC(2000, 0, 3) + first * 60_000).toISOString().slice(0, 10);
    const rows = clocks.slice(0, count - first).map((clock) => {
      const open = close;
      close += random(41) - 20 + (random(2000) < Math.abs(open - 10_000) ? Math.sign(10_000 - open) : 0);
      const cents = [open, Math.max(open, close) + random(10), Math.min(open, close) - random(10), close];
      return `${date},${clock},${cents.map(price).join()},${random(5000)},0\n`;
    });
    appendFileSync(file, rows.join(''));
  }
  return file;
}

const COMMANDS = `createModule;metc:mdata:bars;feed,file=\${FILE},symbol=X
createModule;metc:broker:bars;sim,cash=${CASH},commission=0.001
createModule;metc:strategy:system;cross,Crossover,TYPESCRIPT,${ROOT}/strategies/crossover.ts,symbol=X:fast=10:slow=30,true,
startModule;metc:mdata:bars:feed
startModule;metc:broker:bars:sim
startModule;metc:strategy:system:cross
`;

// The difference is rounded as Tickwire's crossOver rounds it: two averages of cents are often equal.
const IN_BACKTRADER = `import sys, backtrader as bt
class Crossover(bt.Strategy):
    def __init__(self):
        self.fast, self.slow, self.side = bt.ind.SMA(period=10), bt.ind.SMA(period=30), 0
    def next(self):
        difference = round(self.fast[0] - self.slow[0], 8)
        if difference > 0 > self.side: self.buy(size=1)
        if difference < 0 < self.side: self.close()
        self.side = difference or self.side
cerebro = bt.Cerebro(stdstats=STDSTATS)
cerebro.adddata(bt.feeds.BacktraderCSVData(dataname=sys.argv[1], timeframe=bt.TimeFrame.Minutes))
cerebro.addstrategy(Crossover)
cerebro.broker.setcash(${CASH})
cerebro.broker.setcommission(commission=0.001)
cerebro.run()
print(cerebro.broker.getvalue())
`;

async function backtest(file, count) {
  const run = await withPeakMemory('run', scratch('crossover.txt', COMMANDS), '--set', `FILE=${file}`);
  if (figure(run, /([\d,]+) (?:messages|bars)/) !== count) throw new Error(`not ${count} bars:\n${run.stderr}`);
  return { ...run, value: figure(run, /; value ([\d,.-]+)/) };
}

/** Ours runs just before and just after theirs, since a shared machine's speed drifts over a minute. */
async function againstPeer(file, runPeer) {
  const thrice = async () => (await sideBySide({ ours: () => backtest(file, MILLION) }, 3)).ours;
  const [before, theirs, after] = [await thrice(), await runPeer(), await thrice()];
  if (!(Math.abs(Number(theirs.stdout) - after.value) <= 0.01))
    throw new Error(`the final value is ${after.value}, and in backtrader ${theirs.stdout}`);
  const ours = { seconds: (before.seconds + after.seconds) / 2 };
  return {
    ratio: theirs.seconds / ours.seconds,
    detail: `${seconds(ours)} and ${seconds(theirs)}; both end at ${after.value}`,
  };
}

export default async function* measure() {
  const file = writeBars('1m.csv', MILLION);
  const { ours, numbers, lines } = await sideBySide({
    ours: () => backtest(file, MILLION),
    numbers: () => readNumbers(file, MILLION + 1),
    lines: () => countLines(file, MILLION + 1),
  });
  const over = (scan) => ({ ratio: ours.seconds / scan.seconds, detail: `${seconds(ours)} and ${seconds(scan)}` });
  yield { what: 'time on 1M bars, over the scan', ...over(numbers), atMost: 3 };
  yield { what: 'the same, over a count of the lines', ...over(lines) };
  yield { what: 'peak memory on 1M bars, in MB', ratio: ours.megabytes, atMost: 200, detail: 'resident' };

  const large = await backtest(writeBars('10m.csv', 10 * MILLION), 10 * MILLION);
  yield { what: 'peak memory on 10M bars, in MB', ratio: large.megabytes, atMost: 200, detail: 'resident' };
  yield* tenfold('the crossover', large, ours);
  yield* besideBacktrader('times as fast as backtrader, on 1M bars', 50, IN_BACKTRADER, [file], (runPeer) =>
    againstPeer(file, runPeer),
  );
}

// 100 runs of a crossover on 20 years of daily bars, on all cores: whole processes, beside backtrader's optstrategy.
import { availableParallelism } from 'node:os';
import { besideBacktrader } from './backtrader.mjs';
import { ROOT, scratch, seconds, sideBySide, tickwire } from './support.mjs';

const RUNS = 100;

/** Weekdays on a seeded walk. */
function dailyBars() {
  let state = 7;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const rows = ['Date,Open,High,Low,Close,Volume,OpenInterest'];
  for (let day = Date.UTC(2000, 0, 3), close = 100; day < Date.UTC(2020, 0, 1); day += 86_400_000) {
    if (new Date(day).getUTCDay() % 6 === 0) continue;
    const open = close * (1 + (random() - 0.5) / 100);
    close = open * (1 + (random() - 0.5) / 25);
    const prices = [open, Math.max(open, close) * 1.005, Math.min(open, close) * 0.995, close];
    rows.push(
      [new Date(day).toISOString().slice(0, 10), ...prices.map((price) => price.toFixed(4)), 1_000_000, 0].join(),
    );
  }
  return `${rows.join('\n')}\n`;
}

const COMMANDS = `createModule;metc:mdata:bars;feed,file=daily.csv,symbol=X
createModule;metc:broker:bars;sim,cash=10000,commission=0.001
createModule;metc:strategy:system;cross,Crossover,TYPESCRIPT,${ROOT}/strategies/crossover.ts,symbol=X:fast=\${FAST}:slow=\${SLOW},true,
startModule;metc:mdata:bars:feed
startModule;metc:broker:bars:sim
startModule;metc:strategy:system:cross
`;

const IN_BACKTRADER = `import json, sys, backtrader as bt

class Crossover(bt.Strategy):
    params = dict(fast=0, slow=0)
    def __init__(self):
        self.cross = bt.ind.CrossOver(bt.ind.SMA(period=self.p.fast), bt.ind.SMA(period=self.p.slow))
    def next(self):
        if self.cross[0] > 0: self.buy(size=1)
        if self.cross[0] < 0: self.close()
    def stop(self):
        self.p.value = self.broker.getvalue()

if __name__ == '__main__':
    cerebro = bt.Cerebro(stdstats=STDSTATS, maxcpus=int(sys.argv[2]))
    cerebro.adddata(bt.feeds.BacktraderCSVData(dataname=sys.argv[1]))
    cerebro.optstrategy(Crossover, fast=range(2, 21, 2), slow=range(30, 121, 10))
    cerebro.broker.setcash(10000)
    cerebro.broker.setcommission(commission=0.001)
    print(json.dumps({f'{run.p.fast}/{run.p.slow}': run.p.value for [run] in cerebro.run()}))
`;

async function againstPeer(runPeer) {
  const grid = ['--grid', 'FAST=2:20:2', '--grid', 'SLOW=30:120:10'];
  const { ours } = await sideBySide({
    ours: () => tickwire('sweep', scratch('sweep.txt', COMMANDS), ...grid, '--json'),
  });
  const theirs = await runPeer();
  const expected = JSON.parse(theirs.stdout);
  const results = ours.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const agreeing = results.filter(
    ({ variables, value }) => Math.abs(expected[`${variables.FAST}/${variables.SLOW}`] - value) < 0.005,
  );
  if (agreeing.length !== RUNS) throw new Error(`only ${agreeing.length} of ${RUNS} runs end at backtrader's value`);
  const detail = `${seconds(ours)} and ${seconds(theirs)} on ${availableParallelism()} cores; all final values agree`;
  return { ratio: theirs.seconds / ours.seconds, detail };
}

export default async function* measure() {
  const args = [scratch('daily.csv', dailyBars()), String(availableParallelism())];
  const what = `times as fast as backtrader's optstrategy, on ${RUNS} runs`;
  yield* besideBacktrader(what, 30, IN_BACKTRADER, args, againstPeer);
}

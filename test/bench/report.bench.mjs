// What --report adds to a run: on an order book, on many bars, and on a back-test so short that fixed costs show.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch, seconds, sideBySide, tickwire } from './support.mjs';

const AVERAGES = `import { BarStrategy, crossOver, sma } from 'tickwire';
export class Averages extends BarStrategy {
  onStart() {
    const { close } = this.requestBars('X', 'feed');
    this.slow = sma(close, 30);
    this.cross = crossOver(sma(close, 10), this.slow);
  }
  next() {
    this.plot('slow', this.slow.get(0), 'X');
    if (this.cross.get(0) > 0) this.buy({ symbol: 'X', quantity: 10 });
    if (this.cross.get(0) < 0) this.close({ symbol: 'X' });
  }
}`;

const START = 'startModule;feed\nstartModule;sim\nstartModule;it\n';

function onBars(count, periodMs) {
  const rows = Array.from({ length: count }, (_, bar) => {
    const price = (100 + 20 * Math.sin(bar / 997) + 3 * Math.sin(bar / 17) + Math.sin(bar * bar)).toFixed(2);
    return `${new Date(Date.UTC(2000, 0, 3) + bar * periodMs).toISOString()},${price},${price},${price},${price},100`;
  });
  return `createModule;metc:mdata:bars;feed,symbol=X,file=${scratch('bars.csv', `date,open,high,low,close,volume\n${rows.join('\n')}`)}
createModule;metc:broker:bars;sim,cash=100000
createModule;metc:strategy:system;it,Averages,TYPESCRIPT,${scratch('averages.ts', AVERAGES)},,true
${START}`;
}

const onBook = () => `createModule;metc:mdata:bogus;feed,seed=1,events=1000000
createModule;metc:broker:book;sim,cash=100000
createModule;metc:strategy:system;it,Sobi,TYPESCRIPT,${join(ROOT, 'strategies/sobi.ts')},symbol=X:source=feed:theta=0.03,true
${START}`;

const CASES = {
  'a million book events': onBook,
  'a million bars, each plotted': () => onBars(1_000_000, 60_000),
  '5,000 daily bars, each plotted': () => onBars(5000, 86_400_000),
};

const summaryOf = ({ stderr }) => stderr.replace(/^(finished after|report:).*\n/gm, '');

export default async function* () {
  for (const [name, commands] of Object.entries(CASES)) {
    const [file, report] = [scratch('run.txt', commands()), scratch('report.html')];
    const { plain, reporting } = await sideBySide({
      plain: () => tickwire('run', file),
      reporting: () => tickwire('run', file, '--report', report),
    });
    if (summaryOf(plain) !== summaryOf(reporting))
      throw new Error(`the runs differ:\n${plain.stderr}${reporting.stderr}`);
    yield {
      what: `${name}, with --report over without`,
      ratio: reporting.seconds / plain.seconds,
      atMost: 1.25,
      detail: `${seconds(reporting)} against ${seconds(plain)}; the file has ${(statSync(report).size / 1e6).toFixed(2)} MB`,
    };
  }
}

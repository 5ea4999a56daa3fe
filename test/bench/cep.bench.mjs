// What statements cost: beside the same replay without them, and in a small window beside a large one.
import { scratch, seconds, sideBySide, tickwire } from './support.mjs';

const EVENTS = 1_000_000;

const STRATEGY = scratch(
  'cep.ts',
  `import { Strategy } from 'tickwire';

const SYMBOLS = 'A,B,C,D';

/** The average price of each symbol's larger trades, by a statement. */
export class Queried extends Strategy {
  averages = {};
  onStart() {
    const statement = 'select symbol, avg(price) as mean from trade(size >= 100) group by symbol';
    this.requestProcessedMarketData(SYMBOLS, 'feed', statement, 'esper');
  }
  onOther({ values }) { this.averages[values.symbol] = values.mean; }
  onStop() { console.log(SYMBOLS.split(',').map((symbol) => this.averages[symbol].toFixed(5)).join()); }
}

/** The same, with no statement. */
export class Plain extends Strategy {
  totals = { A: [0, 0], B: [0, 0], C: [0, 0], D: [0, 0] };
  onStart() { this.requestMarketData(SYMBOLS, 'feed'); }
  onTrade({ symbol, price, size }) { if (size >= 100) { this.totals[symbol][0] += price; this.totals[symbol][1]++; } }
  onStop() { console.log(Object.values(this.totals).map(([sum, count]) => (sum / count).toFixed(5)).join()); }
}

/** Every event goes through a window. */
export class Windowed extends Strategy {
  rows = 0;
  onStart() {
    const statement = 'select count(*) as held, avg(price), stddev(price), min(price), max(price), first(price) from mdata';
    this.requestProcessedMarketData(SYMBOLS, 'feed', statement + '#length(' + this.getParameter('size') + ')', 'esper');
  }
  onOther({ values }) { this.rows++; this.held = values.held; }
  onStop() { console.log(this.rows, this.held); }
}
`,
);

function replay(className, parameters = '') {
  const commands = scratch(
    `cep-${className}${parameters}.txt`,
    `createModule;metc:mdata:bogus;feed,seed=1,events=${EVENTS}
startModule;feed
createModule;metc:strategy:system;it,${className},TYPESCRIPT,${STRATEGY},${parameters},,
startModule;it
`,
  );
  return () => tickwire('run', commands);
}

export default async function* () {
  const { plain, queried } = await sideBySide({ plain: replay('Plain'), queried: replay('Queried') });
  if (plain.stdout !== queried.stdout) throw new Error(`the averages differ: ${plain.stdout} ${queried.stdout}`);
  yield {
    what: 'a replay through a filter and a grouped average, to one without',
    ratio: queried.seconds / plain.seconds,
    atMost: 1.5,
    detail: `${EVENTS} messages: ${seconds(queried)} and ${seconds(plain)}`,
  };

  const { small, large } = await sideBySide({
    small: replay('Windowed', 'size=10'),
    large: replay('Windowed', 'size=100000'),
  });
  const [rows] = small.stdout.split(' ');
  if (small.stdout !== `${rows} 10\n` || large.stdout !== `${rows} 100000\n`)
    throw new Error(`the windows did not fill alike: ${small.stdout} ${large.stdout}`);
  yield {
    what: 'six aggregates over a window of 100,000, to one of 10',
    ratio: large.seconds / small.seconds,
    // The work is the same. The allowance is for the garbage collector, which has to move the events that are held.
    atMost: 1.3,
    detail: `${rows} events: ${seconds(large)} and ${seconds(small)}`,
  };
}

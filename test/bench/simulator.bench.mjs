// What the book simulator costs a replay, and whether its memory levels off.
import { match, strictEqual } from 'node:assert';
import { DEPTH_TICKS, MID_CENTS, orderFlow } from './order-flow.mjs';
import { BIN, node, scratch, seconds, sideBySide, tickwire } from './support.mjs';

const MESSAGES = 2_000_000;
const CYCLES = 1_000_000;
const CYCLES_A_STEP = 100;

const STRATEGIES = `import { Strategy } from 'tickwire';
export class Rester extends Strategy {
  trades = 0;
  onStart() {
    this.requestMarketData('X');
    for (let index = 0; index < Number(this.getParameter('resting')); index++) {
      const away = ${DEPTH_TICKS} + 1 + (index >> 3);
      const price = (${MID_CENTS} + (index % 2 ? away : -away)) / 100;
      this[index % 2 ? 'sell' : 'buy']({ symbol: 'X', quantity: 100, orderType: 'limit', price });
    }
  }
  onTrade() { this.trades++; }
  onStop() { console.log(this.trades, this.book('X').volume(), this.book('X').weightedAverage()); }
}
export class Churner extends Strategy {
  cycles = 0;
  onStart() { this.requestMarketData('X'); }
  onTrade() {
    for (let left = ${CYCLES_A_STEP}; left > 0 && this.cycles < ${CYCLES}; left--) {
      const price = 1 + (this.cycles % 5000) / 100;
      this.cancelOrder(this.buy({ symbol: 'X', quantity: 1, orderType: 'limit', price, timeInForce: 'day' }).orderId);
      if (++this.cycles % ${CYCLES / 5} === 0) { gc(); console.log(process.memoryUsage().heapUsed / 2 ** 20); }
    }
  }
}`;

function writeMessages() {
  const rows = [];
  for (const { kind, id, size, cents, sign } of orderFlow(MESSAGES, 0.1))
    rows.push(`${(34_200 + rows.length / 100).toFixed(9)},${kind},${id},${size},${cents * 100},${sign}\n`);
  return scratch('X_2024-03-04_message.csv', rows.join(''));
}

function commands(name, file, { strategy = 'Rester', resting = 0, orders }) {
  const modules = [
    ['mdata:lobster', 'feed', `file=${file}`],
    ...(orders ? [['broker:book', 'sim', 'latency=1']] : []),
    ...(orders === 'gate' ? [['risk:limits', 'gate', 'broker=sim,maxPosition=1e6']] : []),
    ['strategy:system', 'it', `${strategy},JAVASCRIPT,strategies.js,resting=${resting},${orders ?? ''}`],
  ];
  const lines = modules.map(
    ([provider, instance, options]) =>
      `createModule;metc:${provider};${instance},${options}\nstartModule;${instance}\n`,
  );
  return scratch(`${name}.txt`, lines.join(''));
}

export default async function* () {
  const file = writeMessages();
  scratch('strategies.js', STRATEGIES);
  const side = (name, settings) => () => tickwire('run', commands(name, file, settings));
  const { off, ...on } = await sideBySide({
    off: side('off', {}),
    2: side('few', { orders: 'sim', resting: 2 }),
    10_000: side('many', { orders: 'sim', resting: 10_000 }),
  });
  for (const [resting, run] of Object.entries(on)) {
    strictEqual(run.stdout, off.stdout);
    match(run.stderr.replaceAll(',', ''), new RegExp(`${resting} still working`));
    yield {
      what: `speed of a replay with ${resting} orders resting in the simulator, against none running`,
      ratio: off.seconds / run.seconds,
      atLeast: 0.7,
      detail: `${MESSAGES} messages: ${seconds(run)} against ${seconds(off)}`,
    };
  }

  const churn = await node('--expose-gc', BIN, 'run', commands('churn', file, { strategy: 'Churner', orders: 'gate' }));
  match(churn.stderr, /account it: 1,000,000 orders, 0 fills, 0 rejections/);
  const heaps = churn.stdout.trim().split('\n').map(Number);
  yield {
    what: 'heap after a million place-and-cancel cycles through a gate, against that after the first fifth',
    ratio: heaps.at(-1) / heaps[0],
    atMost: 1.1,
    detail: `${heaps.map((megabytes) => megabytes.toFixed(1)).join(', ')} MB in ${seconds(churn)}`,
  };
}

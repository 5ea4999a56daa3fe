// A long day of LOBSTER's order messages, and its replay to a strategy.
// It repeats the first hour of LOBSTER's AAPL sample if that lies in $TICKWIRE_DATA/lobster, and else makes up a flow.
import { ok, strictEqual } from 'node:assert';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { orderFlow } from './order-flow.mjs';
import { figure, ROOT, scratch, withPeakMemory } from './support.mjs';

const SAMPLE = resolve(
  process.env.TICKWIRE_DATA ?? resolve(ROOT, '../shared/data'),
  'lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv',
);
/** The repeats are spread over this part of a day, in which every time has five digits before the point. */
const [FIRST_SECOND, SPAN_SECONDS] = [10_000, 76_000];

/** Rows of [the part of the hour that has passed, kind, id, size, price, side]. */
function hourOfRows() {
  if (!existsSync(SAMPLE)) {
    const row = ({ kind, id, size, cents, sign }, at) => [at / 100_000, kind, id, size, cents * 100, sign];
    return Array.from(orderFlow(100_000, 0.1), row);
  }
  const rows = readFileSync(SAMPLE, 'latin1').trim().split('\n');
  return rows.map((row) => row.split(',').map(Number)).map(([time, ...rest]) => [(time - 34_200) / 3600, ...rest]);
}

/** Ends the hour by deleting what still rests, so that its repeat does not cross it. */
function emptied(rows) {
  const resting = new Map();
  for (const [, kind, id, size, price, side] of rows) {
    if (kind === 1) resting.set(id, [size, price, side]);
    else if (kind <= 4 && resting.has(id) && (kind === 3 || (resting.get(id)[0] -= size) <= 0)) resting.delete(id);
  }
  return [...rows, ...Array.from(resting, ([id, order]) => [rows.at(-1)[0], 3, id, ...order])];
}

function writeDigits(bytes, end, count, value) {
  for (let at = end - 1, rest = value; at >= end - count; at--, rest = (rest / 10) | 0) bytes[at] = 48 + (rest % 10);
}

/** Of about `count` messages. */
export function writeDay(name, count) {
  const rows = emptied(hourOfRows());
  const repeats = Math.round(count / rows.length);
  const file = scratch(`${name}_2012-06-21_message.csv`, '');
  const lines = rows.map(([, ...cells]) => `00000.000000000,${cells.join()}\n`);
  const bytes = Buffer.from(lines.join(''));
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (let row = 0, at = 0; row < rows.length; at += lines[row++].length) {
      const time = FIRST_SECOND + ((repeat + rows[row][0]) * SPAN_SECONDS) / repeats;
      writeDigits(bytes, at + 5, 5, time | 0);
      writeDigits(bytes, at + 15, 9, ((time % 1) * 1e9) | 0);
    }
    appendFileSync(file, bytes);
  }
  const volume = rows.reduce((sum, [, kind, , size]) => sum + (kind >= 4 && kind <= 6 ? size : 0), 0);
  const messages = rows.length * repeats;
  return {
    file,
    messages,
    volume: volume * repeats,
    what: `${messages} messages of ${existsSync(SAMPLE) ? 'AAPL' : 'made-up flow'}`,
  };
}

const COUNTER = `import { Strategy } from 'tickwire';
export class Counter extends Strategy {
  volume = 0;
  onStart() { this.requestMarketData('X'); }
  onTrade({ size }) { this.volume += size; }
  onStop() { console.log(this.volume); }
}
export class QuoteCounter extends Counter {
  quotes = 0;
  onBid() { this.quotes++; }
  onAsk() { this.quotes++; }
}`;

const FEED = 'createModule;metc:mdata:lobster;feed,file=${FILE},symbol=X\nstartModule;feed\n';
export const counting = (name) =>
  `createModule;metc:strategy:system;it,${name},JAVASCRIPT,${scratch('counter.js', COUNTER)},,,\nstartModule;it\n`;
export const SOBI = `createModule;metc:broker:book;sim\nstartModule;sim
createModule;metc:strategy:system;it,Sobi,TYPESCRIPT,${ROOT}/strategies/sobi.ts,symbol=X,sim,\nstartModule;it\n`;

/** `commands` is `SOBI` or what `counting` gives. */
export async function replay({ file, messages, volume }, commands, ...flags) {
  const run = await withPeakMemory('run', scratch('replay.txt', FEED + commands), '--set', `FILE=${file}`, ...flags);
  strictEqual(figure(run, /feed +([\d,]+) messages/), messages);
  if (commands === SOBI) ok(figure(run, /([\d,]+) fills/) > 0, run.stderr);
  else strictEqual(Number(run.stdout), volume);
  return run;
}

// LOBSTER's order messages through the book to a strategy: whole processes, beside a bare scan of the file.
// It repeats the first hour of LOBSTER's AAPL sample if that lies in $TICKWIRE_DATA/lobster, and else makes up a flow.
import { ok, strictEqual } from 'node:assert';
import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { orderFlow } from './order-flow.mjs';
import { node, ROOT, scratch, seconds, sideBySide, withPeakMemory } from './support.mjs';

const SAMPLE = resolve(
  process.env.TICKWIRE_DATA ?? resolve(ROOT, '../shared/data'),
  'lobster/AAPL_2012-06-21_34200000_37800000_message_50.csv',
);
const MESSAGES = 2_000_000;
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

function writeDay(name, rows, repeats) {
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
  return { file, messages: rows.length * repeats, volume: volume * repeats };
}

const SCAN = `const { openSync, readSync } = require('node:fs');
const [file, block] = [openSync(process.argv[2]), Buffer.alloc(1 << 20)];
let lines = 0;
for (let size; (size = readSync(file, block)) > 0; ) for (let at = 0; at < size; at++) if (block[at] === 10) lines++;
console.log(lines);
`;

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
const counting = (name) => `createModule;metc:strategy:system;it,${name},JAVASCRIPT,counter.js,,,\nstartModule;it\n`;
const SOBI = `createModule;metc:broker:book;sim\nstartModule;sim
createModule;metc:strategy:system;it,Sobi,TYPESCRIPT,${ROOT}/strategies/sobi.ts,symbol=X,sim,\nstartModule;it\n`;

const figure = ({ stderr }, pattern) => Number(pattern.exec(stderr)?.[1].replaceAll(',', ''));

async function replay({ file, messages, volume }, commands) {
  const run = await withPeakMemory('run', scratch('replay.txt', FEED + commands), '--set', `FILE=${file}`);
  strictEqual(figure(run, /feed +([\d,]+) messages/), messages);
  if (commands === SOBI) ok(figure(run, /([\d,]+) fills/) > 0, run.stderr);
  else strictEqual(Number(run.stdout), volume);
  return run;
}

export default async function* measure() {
  const rows = emptied(hourOfRows());
  const repeats = Math.round(MESSAGES / rows.length);
  const day = writeDay('day', rows, repeats);
  scratch('counter.js', COUNTER);
  const { scan, ...runs } = await sideBySide({
    scan: () => node(scratch('scan.cjs', SCAN), day.file),
    trades: () => replay(day, counting('Counter')),
    quotes: () => replay(day, counting('QuoteCounter')),
    sobi: () => replay(day, SOBI),
  });
  strictEqual(Number(scan.stdout), day.messages);
  const data = `${day.messages} messages of ${existsSync(SAMPLE) ? 'AAPL' : 'made-up flow'}`;
  const overScan = (what, run, atMost) => ({
    what: `${what}, over a scan of the bytes`,
    ratio: run.seconds / scan.seconds,
    atMost,
    detail: `${data}: ${seconds(run)} and ${seconds(scan)}`,
  });
  yield overScan('time to replay to a strategy that takes trades', runs.trades, 5);
  yield overScan('time to replay to a strategy that takes every bid and ask too', runs.quotes, 5);
  yield overScan('time of SOBI in the book simulator', runs.sobi, 3);

  const long = writeDay('long', rows, 10 * repeats);
  const large = await replay(long, counting('Counter')).finally(() => rmSync(long.file));
  const tenfold = (what, unit, atMost) => ({
    what: `${what} at ten times the messages`,
    ratio: large[unit] / runs.trades[unit],
    atMost,
    detail: `${large[unit].toFixed(2)} and ${runs.trades[unit].toFixed(2)} ${unit}`,
  });
  yield tenfold('time', 'seconds', 11);
  yield tenfold('peak memory', 'megabytes', 1.3);
}

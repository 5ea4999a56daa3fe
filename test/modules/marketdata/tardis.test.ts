import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lastBook, play } from './support.ts';

const START_MS = Date.UTC(2022, 0, 1);
const us = (ms: number) => Math.round((START_MS + ms) * 1000);

/** A row is written `MS CELLS`, and is about the symbol S. */
function tardis(columns: string, ...rows: string[]) {
  const lines = rows.map((row) => row.replace(/^(\S+) /, (_, ms) => `x,S,${us(0)},${us(Number(ms))},`));
  return `exchange,symbol,timestamp,local_timestamp,${columns}\n${lines.join('\n')}\n`;
}
const BOOK = 'is_snapshot,side,price,amount';
const TRADES = 'id,side,price,amount';
const QUOTES = 'ask_amount,ask_price,bid_price,bid_amount';
const bookOf = (content: string) => lastBook('tardis', { 'f.csv': content }, 'S');

test('an amount replaces its level, and 0 deletes it', async () => {
  const rows = ['0 true,bid,10,1', '0 true,bid,9,2', '0 true,ask,11,3', '1 false,bid,10,0', '2 false,ask,11,1e-8'];
  expect(await bookOf(tardis(BOOK, ...rows, '3 false,ask,12,0'))).toEqual([[[9, 2]], [[11, 1e-8]]]);
});

test.each(['false', 'true'])('a snapshot clears the book, after a row with is_snapshot %s', async (flag) => {
  const rows = ['0 true,bid,10,1', `1 ${flag},ask,12,1`, '2 true,bid,8,1', '2 true,bid,7,2'];
  expect(await bookOf(tardis(BOOK, ...rows))).toEqual([
    [
      [8, 1],
      [7, 2],
    ],
    [],
  ]);
});

test('rows with one local_timestamp are one message, however many they are', async () => {
  const snapshot = (ms: number) => Array.from({ length: 6000 }, (_, level) => `${ms} true,bid,${level + 1},${ms}`);
  const body = `seen = new Set(); onStart() { this.requestMarketData('S'); }
    onBid() { this.seen.add(this.book('S').volume('buy')); } onStop() { show([...this.seen]); }`;
  const run = await runAgent(started('mdata:tardis:feed', 'file=f.csv') + startedStrategy(), {
    files: { 'f.csv': tardis(BOOK, ...snapshot(1), ...snapshot(2)), 'it.ts': strategyFile(body) },
  });
  expect(run.shown).toEqual([[6000, 12_000]]);
  expect(run.summary()).toMatch(/feed +2 messages/);
});

test('quotes replace the top of the book, and an empty side empties it', async () => {
  expect(await bookOf(tardis(QUOTES, '0 5,11,10,6', '1 7,10.5,9,8'))).toEqual([[[9, 8]], [[10.5, 7]]]);
  expect(await bookOf(tardis(QUOTES, '0 5,11,10,6', '1 5,11,,'))).toEqual([[], [[11, 5]]]);
});

test('an amount with no price is refused, and does not empty its side', async () => {
  const run = await play('tardis', 'f.csv', tardis(QUOTES, '0 5,11,10,6', '1 5,,10,6'), 'symbols=S');
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('f.csv:3: the ask_price is "", not a number')]);
});

test('each row of book snapshots is the whole book', async () => {
  const level = (at: number) => `asks[${at}].price,asks[${at}].amount,bids[${at}].price,bids[${at}].amount`;
  const file = tardis(`${level(0)},${level(1)}`, '0 11,1,10,2,12,3,9,4', '1 12,3,9.5,1,,,9,5');
  expect(await bookOf(file)).toEqual([
    [
      [9.5, 1],
      [9, 5],
    ],
    [[12, 3]],
  ]);
});

test('trades have the local time and the taker, also in files that were packed and joined', async () => {
  const days = [tardis(TRADES, '1.5 a,sell,8531.5,0.25', '2 b,buy,0,0'), tardis(TRADES, '3 ,unknown,8532,1')];
  const run = await play('tardis', 'f.csv.gz', Buffer.concat(days.map((day) => gzipSync(day))), 'symbols=S');
  expect(run.messages().map(({ time, price, size, side }) => [time.slice(0, 23), price, size, side])).toEqual([
    ['2022-01-01T00:00:00.001', 8531.5, 0.25, 'sell'],
    ['2022-01-01T00:00:00.003', 8532, 1, undefined],
  ]);
});

test.each([
  ['4 a,buy,1,1', 'the time goes backwards'],
  ['6 a,buy,1', 'the header has 8 columns, but this row has 7'],
  ['6 a,buy,1,000,1', 'the header has 8 columns, but this row has 9'],
  ['6 a,hold,1,1', 'the side is "hold", not one of buy, sell, unknown'],
  ['6 a,buy,NaN,1', 'the price is "NaN", not a number'],
  ['6 a,buy,1,-1', 'the amount is "-1", not a number from 0 up'],
  [`x,S,0,${START_MS},a,buy,1,1`, `the local_timestamp is "${START_MS}", not microseconds since 1970`],
  ['x,S,0,1.65E+15,a,buy,1,1', 'the local_timestamp is "1.65E+15", not written out in full'],
  [`x,,0,${us(6)},a,buy,1,1`, 'the symbol is missing'],
])('the row %s is named with its place', async (row, cause) => {
  const run = await play('tardis', 'f.csv', tardis(TRADES, '5 a,buy,1,1', row), 'symbols=S');
  expect([run.code, run.messages().length, run.stderr]).toEqual([1, 1, expect.stringContaining(`f.csv:3: ${cause}`)]);
});

test.each([
  ['x,S,1,2,a,buy,1,1\n', 'f.csv:1: a Tardis file begins with a header'],
  [tardis('open,close', '0 1,2'), 'f.csv:1: this is not the header of'],
  [tardis('is_snapshot,price,amount', '0 true,1,2'), 'f.csv:1: the header has no column side'],
  [tardis(TRADES), 'f.csv: there is no data in it'],
])('a file that is not from Tardis is refused: %#', async (content, cause) => {
  const run = await play('tardis', 'f.csv', content, 'symbols=S');
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test('a symbol that the file lacks, and a price that has to be rounded, are named', async () => {
  const run = await play('tardis', 'f.csv', tardis(TRADES, '0 a,buy,0.000000012,1'), 'symbols=T');
  expect(run.stderr).toContain('f.csv has no data for T; did you mean S?');
  expect(run.stderr).toContain('f.csv:2: the price 0.000000012 is rounded');
});

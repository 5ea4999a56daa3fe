import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { started } from '../../support/commands.ts';
import { lastBook, play } from './support.ts';

const FILE = 'X_2012-06-21_34200000_37800000_message_2.csv';
const BOOK_FILE = FILE.replace('message', 'orderbook');
const lines = (...rows: string[]) => `${rows.join('\n')}\n`;
const MESSAGES = lines(
  '34200.000000001,1,1,100,5853300,1',
  '34200.5,1,2,200,5859100,-1',
  '34201,1,3,50,5853200,1',
  '34202,2,1,10,5853300,1',
  '34203,4,2,30,5859100,-1',
  '34204,3,3,50,5853200,1',
  '34205,5,0,7,5855050,1',
  '34206,6,-1,900,5856000,-1',
  '34207,4,99,5,5850000,1',
  '34208,7,0,0,-1,-1',
);
const played = (content: string | Uint8Array, name = FILE, options = '') =>
  play('lobster', name, content, 'symbols=X', options);

test('messages alone build the book from nothing', async () => {
  expect(await lastBook('lobster', { [FILE]: MESSAGES }, 'X')).toEqual([[[585.33, 90]], [[585.91, 170]]]);
});

test('kinds 4 to 6 are trades, also of an order that the file never added, and 7 is a halt', async () => {
  const run = await played(MESSAGES);
  expect(run.messages('trade').map(({ time, price, size, side }) => [time.slice(0, 19), price, size, side])).toEqual([
    ['2012-06-21T13:30:03', 585.91, 30, 'buy'],
    ['2012-06-21T13:30:05', 585.505, 7, 'sell'],
    ['2012-06-21T13:30:06', 585.6, 900, undefined],
    ['2012-06-21T13:30:07', 585, 5, 'sell'],
  ]);
  expect(run.messages('marketstat')).toMatchObject([{ status: 'halted' }]);
  expect(run.summary()).toContain('10 messages; 1 update to orders that it never added');
});

test('the options stand in for the name, and winter has its own offset', async () => {
  expect((await played(MESSAGES, 'day.csv', ',symbol=X,date=2012-01-05')).messages()[0].time).toContain(
    '2012-01-05T14:30',
  );
  expect((await played(MESSAGES, 'day.csv')).stderr).toContain('give the options symbol and date');
});

test.each([
  ['gzip', gzipSync(MESSAGES)],
  ['a mark and CRLF', `\ufeff${MESSAGES.replaceAll('\n', '\r\n')}`],
  ['a header and blank rows', `Time,Type,Order ID,Size,Price,Direction\n\n${MESSAGES},,,,,\n`],
  ['semicolons and decimal commas', MESSAGES.replaceAll(',', ';').replaceAll('.', ',')],
  ['a seventh column', MESSAGES.replaceAll('\n', ',null\n')],
  ['decimals and exponents', MESSAGES.replaceAll(',5853300,', ',5.8533e6,').replaceAll(',100,', ',100.0,')],
])('a file with %s reads the same', async (_, content) => {
  const run = await played(content);
  expect([run.code, run.stdout]).toEqual([0, (await played(MESSAGES)).stdout]);
});

test.each([
  [
    '34209,1,4,10',
    'a LOBSTER message has 6 columns (time, kind, id, size, price, side), not 4; the file ends in the middle',
  ],
  ['34209,1,4,10,5853300,-', 'the side is "-", not 1 or -1; the file ends in the middle'],
  ['34100,1,4,10,5853300,1\n', 'the time goes backwards, from 34208 to 34100'],
  ['90000,1,4,10,5853300,1\n', 'the time is "90000"'],
  ['34209,8,4,10,5853300,1\n', 'the kind of message is "8"'],
  ['34209,0,4,10,5853300,1\n', 'the kind of message is "0"'],
  ['34209,1,x,10,5853300,1\n', 'the order id is "x"'],
  ['34209,1,,10,5853300,1\n', 'the order id is ""'],
  ['34209,1,9007199254740993,10,5853300,1\n', 'the order id is "9007199254740993"'],
  ['34209,1,4,0,5853300,1\n', 'the size is "0"'],
  ['34209,1,4,-3,5853300,1\n', 'the size is "-3"'],
  ['34209,1,4,10,585.33,1\n', 'the price is "585.33"'],
  ['34209,1,4,10,0,1\n', 'the price is "0"'],
  ['34209,1,4,10,5853300,0\n', 'the side is "0"'],
  ['34209,1,4,10,5853300,11\n', 'the side is "11"'],
  ['34209,7,0,0,5,-1\n', 'the halt\'s price is "5"'],
])('the row %j is named with its place, after what came before has played', async (bad, cause) => {
  const run = await played(MESSAGES + bad);
  expect([run.code, run.messages('trade').length, run.stderr]).toEqual([
    1,
    4,
    expect.stringContaining(`${FILE}:11: ${cause}`),
  ]);
});

test('lines are counted across the whole of a long file', async () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => `${34_200 + at / 8},3,${at},100,5853300,1`);
  expect((await played(lines(...rows, 'oops'))).stderr).toContain(`${FILE}:30001: `);
});

const THREE = lines('34200,1,1,100,100000,1', '34201,3,77,5,110000,-1', '34202,4,1,100,100000,1');
const BOOK_ROWS = [
  '110000,5,100000,130,120000,6,90000,7',
  '120000,6,100000,130,9999999999,0,90000,7',
  '120000,6,100000,30,9999999999,0,-9999999999,0',
];

test.each([BOOK_FILE, `${BOOK_FILE}.gz`])('with %s beside it, the levels are its rows', async (name) => {
  const rows = lines('AskPrice1,AskSize1,BidPrice1,BidSize1,AskPrice2,AskSize2,BidPrice2,BidSize2', ...BOOK_ROWS);
  const files = { [FILE]: THREE, [name]: name === BOOK_FILE ? rows : gzipSync(rows) };
  expect(await lastBook('lobster', files, 'X')).toEqual([[[10, 30]], [[12, 6]]]);
});

test.each([
  [BOOK_ROWS.slice(0, 2), ':2: the file ends before'],
  [[...BOOK_ROWS, BOOK_ROWS[2]], ':4: the file goes on after'],
  [[BOOK_ROWS[0], '120000,6,100000,130'], ':2: the first row has 8 columns, but this one has 4'],
  [['110000,5,100000'], ':1: a row has four columns for each level'],
  [['110000,x,100000,130'], ':1: the size in column 2 is "x"'],
  [['110000,5,100000,130,105000,6,90000,7'], ':1: the price in column 5 is "105000", not worse than'],
])('a bad orderbook file is named: %#', async (rows, cause) => {
  const run = await runAgent(`${started('mdata:lobster:feed', `file=${FILE}`)}createDataFlow;feed;symbols=X`, {
    files: { [FILE]: THREE, [BOOK_FILE]: lines(...rows) },
  });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(BOOK_FILE + cause)]);
});

test("its days are New York's", async () => {
  const content = lines('34200,5,0,1,10000,1', '75600,5,0,1,20000,1', '75601,5,0,1,20000,1');
  const run = await play('lobster', FILE, content, 'symbols=X:content=BARS:period=1d');
  expect(run.messages('bar').map(({ open, close }) => [open, close])).not.toContainEqual([1, 1]);
});

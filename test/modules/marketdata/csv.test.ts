import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { lastBook, play } from './support.ts';

const T = Date.UTC(2012, 5, 21, 13, 30);
const row = (type: string, ms: number, cells: string, symbol = 'G') => `${type},${T + ms},${symbol},${cells}\n`;
const tick = (type: string, ms: number, cells: string, symbol = 'G') => row(type, ms, `2012-06-21,Q,${cells}`, symbol);
const ROWS =
  tick('BID', 0, '399,100') + tick('ask', 1, '401.25,200') + tick('Bid', 2, '398.5,300') + tick('TRADE', 3, '400.1,7');
const played = (content: string | Uint8Array, request = 'symbols=G') => play('csv', 'f.csv', content, request);

test('a quote replaces its side, and one of size 0 empties it', async () => {
  expect(await lastBook('csv', { 'f.csv': ROWS }, 'G')).toEqual([[[398.5, 300]], [[401.25, 200]]]);
  expect(await lastBook('csv', { 'f.csv': ROWS + tick('ASK', 4, '0,0') }, 'G')).toEqual([[[398.5, 300]], []]);
});

test('trades, figures and dividends of the symbols asked for', async () => {
  const file =
    tick('TRADE', 0, '400.1,7') +
    tick('TRADE', 0, '1,1', 'H') +
    row('STAT', 1, '1,4,0.5,,2.5,1000,20120621') +
    row('dividend', 2, '0.25,USD,CURRENT,QUARTERLY,OFFICIAL,2012-06-25,2012-06-27') +
    row('DIVIDEND', 3, '1');
  expect((await played(file)).messages().map(({ time, ...rest }) => [Date.parse(time) - T, rest])).toEqual([
    [0, { type: 'trade', symbol: 'G', price: 400.1, size: 7 }],
    [1, { type: 'marketstat', symbol: 'G', open: 1, high: 4, low: 0.5, previousClose: 2.5, volume: 1000 }],
    [
      2,
      {
        type: 'dividend',
        symbol: 'G',
        amount: 0.25,
        currency: 'USD',
        exTime: expect.stringContaining('2012-06-25T00:00:00'),
      },
    ],
    [3, { type: 'dividend', symbol: 'G', amount: 1 }],
  ]);
});

test.each([
  ['a mark and CRLF', `\ufeff${ROWS.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${ROWS}`, 'utf16le')],
  ['gzip', gzipSync(ROWS)],
  ['a title, a header and a comment', `My ticks; all\n\ntype,time,symbol,date,exchange,price,size\n# 1 day\n${ROWS}`],
  ['semicolons and decimal commas', `sep=;\n${ROWS.replaceAll(',', ';').replaceAll('.', ',')};;;;;;\n`],
  ['tabs', ROWS.replaceAll(',', '\t')],
  ['quotes and spaces', ROWS.replace(/[^,\n]+/g, ' "$&" ').replaceAll('"Q"', '"Q, Inc."')],
  ['empty columns and no last line end', ROWS.replaceAll('\n', ',,\n').trimEnd()],
])('a file with %s reads the same', async (_, content) => {
  const run = await played(content);
  expect([run.code, run.stdout]).toEqual([0, (await played(ROWS)).stdout]);
});

test.each([
  [tick('QUOTE', 9, '1,1'), 'the type of event is "QUOTE", not one of BID, ASK, TRADE, STAT, DIVIDEND'],
  [tick('BID', 2, '1,1'), 'the time goes backwards'],
  [
    tick('BID', 9, '39').trimEnd(),
    'a row of BID has 7 columns (type, time, symbol, date, exchange, price, size), not 6; the file ends',
  ],
  [tick('BID', 9, '"1,000",1'), 'the price is "1,000", not a number'],
  [tick('TRADE', 9, '1,-5'), 'the size is "-5"'],
  [`TRADE,${T / 1000},G,,,1,1\n`, 'the time is "1340285400", not milliseconds since 1970'],
  [row('STAT', 9, '1,high'), 'the high is "high"'],
  [row('DIVIDEND', 9, '1,USD,,,,03/04/2024'), 'the ex-date is "03/04/2024", not a date of the form YYYY-MM-DD'],
])('the row %j is named with its place', async (bad, cause) => {
  const run = await played(ROWS + bad);
  expect([run.code, run.messages('trade').length, run.stderr]).toEqual([
    1,
    1,
    expect.stringContaining(`f.csv:5: ${cause}`),
  ]);
});

test('a file of another kind is told where to go', async () => {
  const run = await played('Date,Open,High,Low,Close\n2024-03-11,1,2,1,2\n');
  expect([run.code, run.stderr]).toEqual([1, expect.stringMatching(/f\.csv:2: .*"2024-03-11".*metc:mdata:bars/)]);
});

test('a truncated gzip file names the line at which it ends', async () => {
  const run = await played(gzipSync(ROWS).subarray(0, -8));
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('f.csv:5: the gzip data is truncated')]);
});

test('what could be misread in silence is named', async () => {
  const german = tick('BID', 0, '1.5,1').replaceAll(',', ';').replace('.', ',');
  expect((await played(german + german.replace(/1\n/, '1.000\n'))).stderr).toContain('f.csv:2: the size is "1.000"');
  expect((await played(ROWS + tick('#REF!', 9, '1,1'))).stderr).toContain('f.csv:5: the type of event is "#REF!"');
  expect((await played(ROWS + tick('BID', 9, '1,1', 'g'))).stderr).toContain('f.csv:5: "G" and "g" are taken for two');
});

import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { frame, stock, systemEvent } from './itch-file.ts';
import { lastBook, play } from './support.ts';

const FILE = '01302019.NASDAQ_ITCH50';
const [A, B] = [stock('A', 1), stock('BRK.B', 2)];
const itch = (frames: Buffer[], request = 'symbols=A:content=LATEST_TICK', name = FILE, options = '') =>
  play('itch', name, Buffer.concat(frames), request, options);

const DAY = [
  systemEvent(0, 'O'),
  A.list(),
  B.list(),
  A.add(1, 1, 'B', 100, 10.01),
  A.addAttributed(1, 2 ** 40, 'B', 200, 10),
  A.add(2, 3, 'S', 300, 10.05),
  B.add(2, 4, 'S', 5, 199_999.9999),
  A.add(2, 5, 'S', 50, 10.06),
  A.execute(3, 1, 30),
  A.executeAt(4, 3, 100, 10.04),
  A.cancel(5, 2 ** 40, 50),
  A.replace(6, 3, 6, 70, 10.07),
  A.remove(7, 5),
  B.execute(7, 4, 1),
  A.hidden(8, 11, 10.025),
  A.cross(9, 0, 0),
  A.cross(9, 2 ** 33, 10.03),
  systemEvent(10, 'C'),
];

test('orders, cancels, replaces and executions make the book', async () => {
  expect(await lastBook('itch', { [FILE]: Buffer.concat(DAY) }, 'A')).toEqual([
    [
      [10.01, 70],
      [10, 150],
    ],
    [[10.07, 70]],
  ]);
});

test('E, C, P and Q are trades, in New York time, and only the symbols asked for are kept', async () => {
  const run = await itch(DAY);
  expect(run.messages().map(({ time, price, size, side }) => [time.slice(0, 19), price, size, side])).toEqual([
    ['2019-01-30T14:30:03', 10.01, 30, 'sell'],
    ['2019-01-30T14:30:04', 10.04, 100, 'buy'],
    ['2019-01-30T14:30:08', 10.025, 11, undefined],
    ['2019-01-30T14:30:09', 10.03, 2 ** 33, undefined],
  ]);
  expect(run.summary()).toContain('11 messages');
  expect(run.stderr).not.toContain('warning');
  const both = await itch(DAY, 'symbols=A,BRK.B:content=LATEST_TICK');
  expect(both.messages()[2]).toMatchObject({ symbol: 'BRK.B', price: 199_999.9999, size: 1 });
});

test('lengths of zero, gzip, a closing frame and the types that it has no use for change nothing', async () => {
  const lengths = { Y: 20, L: 26, V: 35, W: 12, K: 28, J: 35, h: 21, B: 19, I: 50, N: 20, O: 48 };
  const unused = Object.entries(lengths).map(([type, length]) => frame(type, 1, 0, Buffer.alloc(length - 11)));
  const frames = [...unused, ...DAY].map((message) => Buffer.from(message).fill(0, 0, 2));
  const run = await itch([gzipSync(Buffer.concat([...frames, Buffer.alloc(2)]))]);
  expect([run.code, run.stdout]).toEqual([0, (await itch(DAY)).stdout]);
});

test('messages about unknown orders are counted and skipped', async () => {
  const run = await itch(
    [A.list(), A.execute(1, 9, 1), A.executeAt(1, 9, 1, 5), A.replace(1, 9, 10, 1, 5)],
    'symbols=A',
  );
  expect([run.code, run.messages()]).toEqual([0, []]);
  expect(run.summary()).toContain('3 updates to orders that it never added');
});

test('trading actions are marketstat events', async () => {
  const run = await itch(
    ['H', 'P', 'Q', 'T'].map((state) => A.state(1, state)),
    'symbols=A',
  );
  expect(run.messages().map(({ status }) => status)).toEqual(['halted', 'halted', 'quoting', 'trading']);
});

test.each([
  ['20190701.itch', '', '2019-07-01T13:30'],
  ['12302019.NASDAQ_ITCH50.gz', '', '2019-12-30T14:30'],
  ['S101819-v50.txt', '', '2019-10-18T13:30'],
  ['20200101/day_2019-03-11.bin', '', '2019-03-11T13:30'],
  ['20190701.itch', ',date=2020-01-02', '2020-01-02T14:30'],
])('the date of %s%s', async (name, options, time) => {
  expect((await itch([A.hidden(0, 1, 1)], 'symbols=A', name, options)).messages()[0].time).toContain(time);
});

const TRADE = A.hidden(5, 1, 1);
test.each([
  ['a torn message', TRADE.subarray(0, 20), 'the file is truncated'],
  ['an unknown type', frame('z', 1, 5), 'unknown message type "z"'],
  ['a wrong length', frame('D', 1, 5), 'a message of type "D" has 19 bytes, not 11'],
  [
    'a time that goes back',
    B.hidden(4.5, 1, 1),
    'the time goes backwards, from 09:30:05.000000000 to 09:30:04.500000000',
  ],
  ['a bad side', A.add(5, 1, 'X', 1, 1), 'the side is "X"'],
  ['a huge reference', A.add(5, 2n ** 60n, 'B', 1, 1), 'an order reference or a size has to be below 2^53'],
  ['a code used twice', stock('C', 1).list(5), 'the stock locate code 1 stands for A, but here for C'],
])('%s is named with its place, after what came before has played', async (_, bad, cause) => {
  const run = await itch([TRADE, TRADE, bad]);
  expect([run.code, run.messages().length]).toEqual([1, 2]);
  expect(run.stderr).toContain(`${FILE}: message 3, at byte 92: ${cause}`);
});

test('a truncated gzip file plays up to the cut, and names it', async () => {
  const packed = gzipSync(
    Buffer.concat(Array.from({ length: 12_000 }, (_, at) => (at % 100 ? B : A).hidden(at, at + 1, 1))),
  );
  const run = await itch([packed.subarray(0, packed.length - 500)]);
  expect([run.code, run.messages().length]).toEqual([1, 120]);
  expect(run.stderr).toMatch(/message 11,9\d\d, at byte \d+: the gzip data is truncated/);
});

test('a day that is cut between two messages gets a warning', async () => {
  expect((await itch(DAY.slice(0, -1))).stderr).toContain("ends before the day's last message");
});

test.each([
  ['a symbol that the file lacks', DAY, 'symbols=BRK.A', FILE, 'has no data for BRK.A; did you mean BRK.B?'],
  ['an empty file', [], 'symbols=A', FILE, 'there is no data in it'],
  ['another format', [Buffer.from('<html>Not found</html>')], 'symbols=A', FILE, 'is this ITCH 5.0?'],
  ['a name with no date', DAY, 'symbols=A', 'day.itch', 'give the option date'],
])('%s is refused', async (_, frames, request, name, cause) => {
  const run = await itch(frames, request, name);
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

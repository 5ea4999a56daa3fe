import { expect, test } from 'vitest';
import { query, randomTrades, trade } from './support.ts';

/** Events such as `A1` come a second apart, from second 1. Each match is told as its time and its tagged events. */
function matches(pattern: string, events: string) {
  const filters = pattern.replace(/\b[A-D]\b/g, (symbol) => `trade(symbol = '${symbol}')`);
  const run = query(`select * from pattern [${filters}]`);
  const names = events.split(' ');
  run.send(...names.map(([symbol, number], index) => trade(1000 * (index + 1), Number(number), symbol)));
  const told = ([time, ...tagged]) => [
    time / 1000,
    ...tagged.map((event) => (event ? event.symbol + event.price : '-')),
  ];
  return run
    .until(1000 * (names.length + 2))
    .timedRows.map((cells) => told(cells).join(' '))
    .join(', ');
}

const EVENTS = 'A1 A2 B1 C1 B2 A3 B3';

test.each([
  ['a=A', '1 A1'],
  ['every a=A', '1 A1, 2 A2, 6 A3'],
  ['a=A -> b=B', '3 A1 B1'],
  ['every (a=A -> b=B)', '3 A1 B1, 7 A3 B3'],
  ['every a=A -> b=B', '3 A1 B1, 3 A2 B1, 7 A3 B3'],
  ['a=A -> every b=B', '3 A1 B1, 5 A1 B2, 7 A1 B3'],
  ['every a=A -> every b=B', '3 A1 B1, 3 A2 B1, 5 A1 B2, 5 A2 B2, 7 A1 B3, 7 A2 B3, 7 A3 B3'],
  ['every a=A -> b=A', '2 A1 A2, 6 A2 A3'],
  ['every a=A -> b=B -> c=C', '4 A1 B1 C1, 4 A2 B1 C1'],
  ['every a=A -> (b=B and not A)', '3 A2 B1, 7 A3 B3'],
  ['every a=A -> b=trade and not B', '2 A1 A2'],
  ['every b=B -> (a=A and not (C or D))', '6 B2 A3'],
  ['b=B and a=A', '3 B1 A1'],
  ['a=A and b=A', '1 A1 A1'],
  ['every (a=A and b=B)', '3 A1 B1, 6 A3 B2'],
  ['every a=A and c=C', '4 A1 C1, 4 A2 C1, 6 A3 C1'],
  ['every a=A and not C', '1 A1, 2 A2'],
  ['c=C or b=B', '3 - B1'],
  ['every (x=C or x=B)', '3 B1, 4 C1, 5 B2, 7 B3'],
  ['every a=A or c=C', '1 A1 -, 2 A2 -, 4 - C1'],
  ['c=C -> (b=B or not D)', '4 C1 -, 5 C1 B2'],
  ['every timer:interval(4 sec)', '4, 8'],
  ['every a=A -> timer:interval(a.price * 500 msec)', '1.5 A1, 3 A2, 7.5 A3'],
  ['every b=B -> (timer:interval(1.5) and not A)', '4.5 B1, 8.5 B3'],
  ['every (timer:interval(2.5 sec) and not A)', '4.5, 8.5'],
  ['every a=A -> b=B where timer:within(2 sec)', '3 A2 B1, 7 A3 B3'],
  ['every a=A -> (b=B -> c=C) where timer:within(2 sec 1 msec)', '4 A2 B1 C1'],
  ['(every a=A) where timer:within(5 sec)', '1 A1, 2 A2'],
  ['every (b=B -> a=A where timer:within(1.5 sec))', '6 B2 A3'],
])('%s', (pattern, expected) => {
  expect(matches(pattern, EVENTS)).toBe(expected);
});

test.each([1, 2, 3])('a correlated sequence agrees with a plain search, with seed %i', (seed) => {
  const trades = randomTrades(seed, 400);
  const expected = trades.flatMap((a, index) => {
    const later = trades.slice(index + 1).filter(({ symbol }) => symbol === a.symbol);
    const b = a.size > 2 && later.find(({ price, size }) => price > a.price || size === 1);
    return b && b.size !== 1 && b.time - a.time < 3000 ? [[trades.indexOf(b), index]] : [];
  });
  const { values } = query(`select a, b from pattern [every a=trade(size > 2) ->
    (b=trade(symbol = a.symbol, price > a.price) and not trade(symbol = a.symbol and size = 1)) where timer:within(3 sec)]`).send(
    ...trades,
  );
  expect(expected.length).toBeGreaterThan(30);
  expect(values.map(({ a, b }) => [trades.indexOf(b), trades.indexOf(a)])).toEqual(
    expected.toSorted((x, y) => x[0] - y[0] || x[1] - y[1]),
  );
});

test('matches are a stream like any other', () => {
  const statement =
    'select avg(b.price - a.price) from pattern [every a=trade -> b=trade]#length(2) where b.price < 99';
  const trades = [1, 2, 4, 8].map((price) => trade(0, price));
  expect(query(statement).send(...trades).rows).toEqual([[1], [1.5], [3]]);
  expect(query('select b.* from pattern [a=trade -> b=trade]').send(...trades).output).toEqual([trades[1]]);
  expect(query('p:a=trade').send(...trades).values).toEqual([{ a: trades[0] }]);
});

test("a timer keeps its length when the clock is set back to a feed's time", () => {
  const run = query('select 1 from pattern [every timer:interval(10 sec)]', 1_800_000_000_000);
  run.clock.rebase(5000);
  expect(run.until(25_000).timedRows).toEqual([
    [15_000, 1],
    [25_000, 1],
  ]);
});

test('matches that have ended do not count toward the limit, and hold no timer', () => {
  const run = query('select 1 from pattern [every a=trade -> (trade and not bid) where timer:within(1 day)]');
  for (let index = 0; index < 25_000; index++) run.send(trade(index, 1));
  expect(run.output.length).toBe(24_999);
  expect(run.send({ type: 'bid', time: 30_000 }).clock.nextDue).toBe(Infinity);
});

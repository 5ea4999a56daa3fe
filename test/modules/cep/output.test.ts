import { expect, test } from 'vitest';
import { query, trade } from './support.ts';

// Intervals count from the first trade, so they end at 1100, 2100 and 3100. A trade stays for 2.5 seconds.
const TRADES = [trade(100, 1, 'A'), trade(500, 10, 'B'), trade(900, 2, 'A'), trade(2100, 4, 'A')];

function output(columns: string, rest: string) {
  const run = query(`select ${columns} from trade#time(2.5 sec) ${rest}`).send(...TRADES);
  return run
    .until(3100)
    .timedRows.map((cells) => cells.map(String).join(' '))
    .join(', ');
}

test.each([
  ['price', '', '1100 1, 1100 10, 1100 2, 3100 4'],
  ['price', 'all', '1100 1, 1100 10, 1100 2, 3100 4'],
  ['price', 'last', '1100 2, 3100 4'],
  ['price', 'first', '100 1, 2100 4'],
  ['price', 'snapshot', '1100 1, 1100 10, 1100 2, 2100 1, 2100 10, 2100 2, 3100 2, 3100 4'],
  ['sum(price)', '', '1100 1, 1100 11, 1100 13, 2100 13, 3100 17, 3100 16, 3100 6'],
  ['sum(price)', 'last', '1100 13, 2100 13, 3100 6'],
  ['sum(price)', 'first', '100 1, 2100 17'],
  ['sum(price)', 'snapshot', '1100 13, 2100 13, 3100 6'],
  ['price, sum(price)', '', '1100 1 1, 1100 10 11, 1100 2 13, 3100 4 17'],
  ['price, sum(price)', 'last', '1100 2 13, 3100 4 17'],
])('select %s … output %s every 1 sec', (columns, mode, expected) => {
  expect(output(columns, `output ${mode} every 1 sec`)).toBe(expected);
});

test.each([
  ['symbol, sum(price)', '', '1100 A 1, 1100 B 10, 1100 A 3, 3100 A 7, 3100 A 6, 3100 B null'],
  ['symbol, sum(price)', 'all', '1100 A 3, 1100 B 10, 2100 A 3, 2100 B 10, 3100 A 6, 3100 B null'],
  ['symbol, sum(price)', 'last', '1100 A 3, 1100 B 10, 3100 A 6, 3100 B null'],
  ['symbol, sum(price)', 'first', '100 A 1, 500 B 10, 2100 A 7, 3000 B null'],
  ['symbol, sum(price)', 'snapshot', '1100 A 3, 1100 B 10, 2100 A 3, 2100 B 10, 3100 A 6'],
  ['price, sum(price)', 'all', '1100 1 1, 1100 10 10, 1100 2 3, 2100 2 3, 2100 10 10, 3100 4 7, 3100 10 null'],
  ['price, sum(price)', 'last', '1100 2 3, 1100 10 10, 3100 4 7'],
  [
    'price, sum(price)',
    'snapshot',
    '1100 1 3, 1100 10 10, 1100 2 3, 2100 1 3, 2100 10 10, 2100 2 3, 3100 2 6, 3100 4 6',
  ],
])('select %s … group by symbol output %s every 1 sec', (columns, mode, expected) => {
  expect(output(columns, `group by symbol output ${mode} every 1 sec`)).toBe(expected);
});

const counted = (statement: string) =>
  query(statement)
    .send(...[1, 2, 3, 4, 5, 6, 7].map((price) => trade(price, price)))
    .timedRows.map((cells) => cells.join(' '));

test('every so many events, which are counted after where and before having', () => {
  expect(counted('select price from trade output every 3 events')).toEqual(['3 1', '3 2', '3 3', '6 4', '6 5', '6 6']);
  expect(counted('select sum(price) from trade#length(2) output last every 3 events')).toEqual(['3 5', '6 11']);
  expect(counted('select price from trade output first every 3 events')).toEqual(['1 1', '4 4', '7 7']);
  expect(counted('select price from trade where price > 1 having price != 4 output last every 3 events')).toEqual([
    '4 3',
    '7 7',
  ]);
});

test('what leaves at the end of an interval has left by its output', () => {
  const run = query('select count(*) from trade#time(2 sec) output snapshot every 1 sec').send(
    trade(0, 1),
    trade(1, 1),
  );
  expect(run.until(2000).timedRows).toEqual([
    [1000, 2],
    [2000, 1],
  ]);
});

test('distinct, order by and limit work within a batch', () => {
  const trades = [trade(0, 1, 'A', 5), trade(0, 1, 'B', 9), trade(0, 1, 'C', 1), trade(0, 1, 'A', 2)];
  const rows = (statement: string) =>
    query(statement)
      .send(...trades)
      .rows.flat();
  const volumes = 'select symbol, sum(size) as size from trade#length_batch(4) group by symbol';
  expect(rows(`${volumes} order by size desc limit 2`)).toEqual(['B', 9, 'A', 7]);
  expect(rows(`${volumes} order by count(*), symbol desc limit 2 offset 1`)).toEqual(['B', 9, 'A', 7]);
  expect(rows('select distinct symbol from trade#length_batch(4)')).toEqual(['A', 'B', 'C']);
});

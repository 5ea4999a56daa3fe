import { expect, test } from 'vitest';
import { query, randomTrades, rounded, trade } from './support.ts';

const quote = (type: string, price: number, symbol = 'A') => ({ type, time: 0, symbol, price, size: 1 });

test('a spread comes once both streams have an event, and then with each', () => {
  const statement =
    "select a.price - b.price from trade(symbol='A')#lastevent a, trade(symbol='B').std:lastevent() as b";
  const trades = [trade(0, 10, 'A'), trade(0, 11, 'A'), trade(0, 4, 'B'), trade(0, 0, 'C'), trade(0, 12, 'A')];
  expect(query(statement).send(...trades).rows).toEqual([[7], [8]]);
});

test('"*" gives a column for each stream', () => {
  const [bid, ask] = [quote('bid', 1), quote('ask', 2)];
  const statement = 'select * from bid#unique(symbol) inner join ask#unique(symbol) on bid.symbol = ask.symbol';
  expect(query(statement).send(bid, quote('ask', 3, 'B'), ask).values).toEqual([{ bid, ask }]);
});

test('only a unidirectional stream sets the join off, and aggregates cover its one event', () => {
  const statement = 'select count(*), max(b.price) from trade unidirectional, bid#length(2) b';
  const events = [trade(0, 9), quote('bid', 5), trade(0, 9), quote('bid', 3), quote('bid', 4), trade(0, 9)];
  expect(query(statement).send(...events).rows).toEqual([
    [1, 5],
    [2, 4],
  ]);
});

test('prior belongs to the stream that it names', () => {
  const statement = 'select prior(1, b.price), prior(1, a.price) from bid#lastevent b, ask#lastevent a';
  const events = [quote('bid', 1), quote('bid', 2), quote('ask', 7), quote('ask', 8)];
  expect(query(statement).send(...events).rows).toEqual([
    [1, null],
    [1, 7],
  ]);
});

test.each([
  ['a.symbol = b.symbol', (a, b) => a.symbol === b.symbol],
  ['b.size = a.size and a.symbol = b.symbol', (a, b) => a.symbol === b.symbol && a.size === b.size],
  ['a.price > b.price', (a, b) => a.price > b.price],
])('a join of a stream with itself where %s agrees with a plain recomputation', (condition, holds) => {
  const trades = randomTrades(5, 200);
  const pairsAt = (index: number) => {
    const seen = trades.slice(0, index + 1);
    const seconds = seen.filter(({ size }) => size > 3).slice(-3);
    return seen
      .slice(-5)
      .flatMap((a) =>
        seconds.filter((b) => holds(a, b)).map((b) => ({ a, b, id: `${trades.indexOf(a)} ${trades.indexOf(b)}` })),
      );
  };
  const from = `from trade#length(5) a, trade(size > 3)#length(3) b where ${condition}`;
  const [pairs, totals] = [query(`select a, b ${from}`), query(`select count(*), sum(a.price), max(b.price) ${from}`)];
  trades.forEach((event, index) => {
    const [now, before] = [pairsAt(index), pairsAt(index - 1)];
    const fresh = now.filter(({ id }) => !before.some((old) => old.id === id)).map(({ id }) => id);
    const got = pairs
      .send(event)
      .output.splice(0)
      .map(({ values: { a, b } }) => `${trades.indexOf(a)} ${trades.indexOf(b)}`);
    expect(got.toSorted()).toEqual(fresh.toSorted());

    const sum = now.reduce((total, { a }) => total + a.price, 0);
    const row = now.length > 0 ? [now.length, sum, Math.max(...now.map(({ b }) => b.price))] : [0, null, null];
    const hasChanged = fresh.length > 0 || now.length !== before.length;
    expect(rounded(totals.send(event).rows)).toEqual(rounded(hasChanged ? [row] : []));
    totals.output.length = 0;
  });
});

test('pairs leave when their time is up', () => {
  const run = query('select count(*) from trade#time(1 sec), bid#keepall').send(
    quote('bid', 1),
    trade(0, 1),
    trade(400, 1),
  );
  expect(run.until(Infinity).timedRows).toEqual([
    [0, 1],
    [400, 2],
    [1000, 1],
    [1400, 0],
  ]);
});

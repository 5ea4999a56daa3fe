import { describe, expect, test } from 'vitest';
import { query, randomTrades, rounded, trade } from './support.ts';

const COLUMNS = `count(*), sum(price), avg(price), min(price), max(price), stddev(price), first(price), last(price),
  count(distinct price), sum(distinct size), sum(size, price > 585.05), min(symbol), max(symbol)`;

const total = (values: number[]) => (values.length === 0 ? null : values.reduce((a, b) => a + b));

/** The same columns, worked out from nothing. */
function recomputed(trades) {
  const prices = trades.map(({ price }) => price);
  const sorted = prices.toSorted((a, b) => a - b);
  const symbols = trades.map(({ symbol }) => symbol).toSorted((a, b) => a.localeCompare(b));
  const mean = prices.length === 0 ? null : total(prices)! / prices.length;
  const squares = total(prices.map((price) => (price - mean!) ** 2))!;
  return [
    prices.length,
    total(prices),
    mean,
    sorted[0],
    sorted.at(-1),
    prices.length < 2 ? null : Math.sqrt(squares / (prices.length - 1)),
    prices[0],
    prices.at(-1),
    new Set(prices).size,
    total([...new Set<number>(trades.map(({ size }) => size))]),
    total(trades.filter(({ price }) => price > 585.05).map(({ size }) => size)),
    symbols[0],
    symbols.at(-1),
  ].map((value) => value ?? null);
}

const sliding = (contents) => (trades) =>
  trades.map(({ time }, index) => ({ time, held: contents(trades.slice(0, index + 1)) }));
const lastOfEach = (count: number, key: string) => (seen) =>
  seen.filter((one, index) => seen.slice(index + 1).filter((later) => later[key] === one[key]).length < count);

function timeWindow(trades) {
  const heldAt = (time, seen) => ({ time, held: seen.filter((one) => time - one.time < 1000) });
  const times = [...new Set<number>(trades.flatMap(({ time }) => [time, time + 1000]))].toSorted((a, b) => a - b);
  return times.flatMap((time) => [
    heldAt(
      time,
      trades.filter((one) => one.time < time),
    ),
    ...trades.flatMap((one, index) => (one.time === time ? [heldAt(time, trades.slice(0, index + 1))] : [])),
  ]);
}

const timeBatches = (reference?: number) => (trades) => {
  const start = reference ?? trades[0].time;
  return Array.from({ length: Math.ceil(trades.at(-1).time / 1000) + 4 }, (_, index) => start + 1000 * index).map(
    (time) => ({
      time,
      held: trades.filter((one) => one.time >= time - 1000 && one.time < time),
    }),
  );
};

/** What each window holds, at each time at which that may change. */
const WINDOWS = {
  '': sliding((seen) => seen),
  '#keepall': sliding((seen) => seen),
  '#length(7)': sliding((seen) => seen.slice(-7)),
  '.win:length(1)': sliding((seen) => seen.slice(-1)),
  '.std:lastevent()': sliding((seen) => seen.slice(-1)),
  '#unique(size)': sliding(lastOfEach(1, 'size')),
  '#groupwin(symbol)#length(3)': sliding(lastOfEach(3, 'symbol')),
  '.std:groupwin(size).win:length(2)': sliding(lastOfEach(2, 'size')),
  '#time(1 sec)': timeWindow,
  '.win:time(1)': timeWindow,
  '#length_batch(5)': (trades) =>
    trades.flatMap(({ time }, index) => (index % 5 === 4 ? [{ time, held: trades.slice(index - 4, index + 1) }] : [])),
  '#time_batch(1000 msec)': timeBatches(),
  '.win:time_batch(1 sec, 0L)': timeBatches(0),
};

/** The window's states, each with what entered and left, less those in which nothing that passes did. */
function steps(states, passes) {
  return states.flatMap(({ time, held: all }, index) => {
    const [held, before] = [all.filter(passes), (states[index - 1]?.held ?? []).filter(passes)];
    const entered = held.filter((one) => !before.includes(one));
    const left = before.filter((one) => !held.includes(one));
    return entered.length + left.length > 0 ? [{ time, held, entered, left }] : [];
  });
}

describe.each(Object.entries(WINDOWS))('trade%s agrees with a plain recomputation', (window, statesOf) => {
  const cases = [1, 2, 3].map((seed) => randomTrades(seed, 90)).map((trades) => ({ trades, states: statesOf(trades) }));
  const check = (statement: string, passes, expected) => {
    for (const { trades, states } of cases) {
      const wanted = steps(states, passes).flatMap((step) => expected(step).map((cells) => [step.time, ...cells]));
      expect(wanted.length).toBeGreaterThan(10);
      expect(
        rounded(
          query(statement)
            .send(...trades)
            .until(Infinity).timedRows,
        ),
      ).toEqual(rounded(wanted));
    }
  };
  const ofSymbol = (held, symbol) => recomputed(held.filter((one) => one.symbol === symbol));

  test('only aggregates: a row whenever events enter or leave', () => {
    expect.hasAssertions();
    check(`select ${COLUMNS} from trade${window}`, Boolean, ({ held }) => [recomputed(held)]);
  });

  test('with a property: a row for each event that enters, and where acts after the window', () => {
    expect.hasAssertions();
    check(
      `select size, ${COLUMNS} from trade${window} where size > 2`,
      ({ size }) => size > 2,
      ({ held, entered }) => entered.map(({ size }) => [size, ...recomputed(held)]),
    );
  });

  test('grouped: a row for each group that changed', () => {
    expect.hasAssertions();
    check(`select symbol, ${COLUMNS} from trade${window} group by symbol`, Boolean, ({ held, entered, left }) =>
      [...new Set([...entered, ...left].map(({ symbol }) => symbol))].map((symbol) => [
        symbol,
        ...ofSymbol(held, symbol),
      ]),
    );
  });

  test('grouped, with a property: a row for each event that enters', () => {
    expect.hasAssertions();
    check(
      `select size, ${COLUMNS} from trade${window} group by symbol having size != 4`,
      Boolean,
      ({ held, entered }) =>
        entered.filter(({ size }) => size !== 4).map(({ size, symbol }) => [size, ...ofSymbol(held, symbol)]),
    );
  });
});

const priced = (...prices: number[]) => prices.map((price) => trade(0, price));

test('a filter acts before the window', () => {
  expect(query('select sum(price) from trade(price > 1)#length(2)').send(...priced(2, 1, 1, 3)).rows).toEqual([
    [2],
    [5],
  ]);
});

test('values that have left leave no trace in sum and stddev', () => {
  const prices = [1e9 + 0.1, ...randomTrades(4, 5000).map(({ price }) => price), 585.33, 585.33, 585.33];
  const { rows } = query('select sum(price), avg(price), stddev(price) from trade#length(3)').send(
    ...priced(...prices),
  );
  expect(rows.at(-1)).toEqual([1755.99, 585.33, 0]);
});

test('an infinite value spoils a sum only while it is in the window', () => {
  const { rows } = query('select sum(1 / price), max(0 / price) from trade#length(2)').send(...priced(1, 0, 2, 4));
  expect(rows).toEqual([
    [1, 0],
    [Infinity, 0],
    [Infinity, 0],
    [0.75, 0],
  ]);
});

test('aggregates skip null, but first and last do not', () => {
  const { rows } = query('select count(*), count(price), avg(price), last(price) from trade').send(
    ...priced(4, undefined!),
  );
  expect(rows).toEqual([
    [1, 1, 4, 4],
    [2, 1, 4, null],
  ]);
});

test('min and max take a condition, as the other aggregates do', () => {
  const statement = "select max(price, symbol = 'A'), min(price, filter: size > 1), max(price, 2) from trade#length(2)";
  expect(query(statement).send(trade(0, 1, 'A'), trade(0, 5, 'B', 2), trade(0, 3, 'B', 2)).rows).toEqual([
    [1, null, 2],
    [1, 5, 5],
    [null, 3, 3],
  ]);
});

test('prev looks into the window, and prior at arrivals', () => {
  const statement = 'select prev(price), prev(2, price), prior(2, price), prev(price, 0) from trade#length(2)';
  expect(query(statement).send(...priced(1, 2, 3)).rows).toEqual([
    [null, null, null, 1],
    [1, null, null, 2],
    [2, null, 1, 3],
  ]);
  const batched = query('select prev(1, price), prior(1, price) from trade#length_batch(2)').send(
    ...priced(1, 2, 3, 4),
  );
  expect(batched.rows).toEqual([
    [null, null],
    [1, 1],
    [null, 2],
    [3, 3],
  ]);
  const timed = query('select prev(price) from trade#time(1 sec)').send(trade(0, 1), trade(999, 2), trade(1999, 3));
  expect(timed.rows).toEqual([[null], [1], [null]]);
});

test('prev is of its own window under groupwin, and works in where and inside an aggregate', () => {
  const trades = [trade(0, 1, 'A'), trade(0, 9, 'B'), trade(0, 2, 'A'), trade(0, 8, 'B')];
  expect(
    query('select symbol from trade#groupwin(symbol)#length(2) where price > prev(price)').send(...trades).rows,
  ).toEqual([['A']]);
  const changes = query('select sum(price - prior(1, price)) from trade#length(2)').send(...priced(1, 2, 4, 8));
  expect(changes.rows).toEqual([[null], [1], [3], [6]]);
});

test('a cancelled statement leaves no timer behind', () => {
  const run = query('select count(*) from trade#time(1 hour) output every 1 min').send(trade(0, 1));
  expect(run.clock.nextDue).toBe(60_000);
  run.cancel();
  expect(run.clock.nextDue).toBe(Infinity);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OrderBook } from '../../../platform/book/order-book.ts';

test('an empty book has no prices and no statistics', () => {
  const book = new OrderBook('X');
  expect([book.bestBid, book.bestAsk, book.lastPrice]).toEqual([undefined, undefined, undefined]);
  expect([book.quartile('buy', 1), book.weightedAverage(), book.volume(), book.levels('sell')]).toEqual([
    NaN,
    NaN,
    0,
    [],
  ]);
});

test('a quartile counts the order at its boundary in part', () => {
  const book = new OrderBook('X');
  book.add('sell', 1, 12, 300);
  book.add('sell', 2, 10, 50);
  book.add('sell', 3, 11, 50);
  book.add('buy', 4, 9, 100);
  expect([1, 2, 3, 4].map((quarters) => book.quartile('sell', quarters))).toEqual([10.5, 11.25, 11.5, 11.625]);
  expect(book.weightedAverage()).toBe(11.1);
});

test('a side or a quartile that does not exist is an error', () => {
  const book = new OrderBook('X');
  expect(() => book.levels('bid')).toThrow(`a side is 'buy' or 'sell', not "bid"`);
  for (const quarters of [0, 2.5, 5, '1'])
    expect(() => book.quartile('buy', quarters)).toThrow('a quartile is 1, 2, 3 or 4');
});

test('a level that is set gains size without an id at its front, and loses size from its front', () => {
  const book = new OrderBook('X');
  book.add('buy', 1, 10, 5);
  book.add('buy', 2, 10, 5);
  book.setLevel('buy', 10, 13);
  expect(book.orders('buy').map(({ id, size }) => [id, size])).toEqual([
    [undefined, 3],
    [1, 5],
    [2, 5],
  ]);
  book.setLevel('buy', 10, 4);
  expect([book.orders('buy'), book.find(1)]).toEqual([[{ id: 2, price: 10, size: 4 }], undefined]);
});

test('a crossed book is shown as it is, and a locked one is not crossed', () => {
  const book = new OrderBook('X');
  book.add('buy', 1, 10, 5);
  book.add('sell', 2, 10, 5);
  expect(book.isCrossed).toBe(false);
  book.add('sell', 3, 9, 5);
  expect([book.isCrossed, book.bestBid, book.bestAsk]).toEqual([true, 10, 9]);
});

test('after any adds, changes and deletes it equals a sorted list, with no float dust', () => {
  const id = fc.oneof(
    fc.nat(150),
    fc.nat(40).map((n) => 2 ** 53 - 1 - n * 2 ** 32),
  );
  const step = fc.tuple(id, fc.constantFrom('buy', 'sell'), fc.integer({ min: -5, max: 60 }), fc.nat(9));
  fc.assert(
    fc.property(fc.array(step, { minLength: 100, maxLength: 500 }), (steps) => {
      const book = new OrderBook('X');
      const list = new Map();
      for (const [key, side, price, tenths] of steps) {
        expect(book.find(key) !== undefined).toBe(list.has(key));
        const known = list.get(key);
        const left = known === undefined ? 1 : Math.max(0, tenths - 4);
        if (known === undefined) book.add(side, key, price, left / 10);
        else book.resize(book.find(key), left / 10);
        if (left === 0) list.delete(key);
        else list.set(key, { side, price, ...known, tenths: left });
      }
      for (const side of ['buy', 'sell']) {
        const sorted = [...list]
          .filter(([, order]) => order.side === side)
          .toSorted(([, a], [, b]) => (side === 'buy' ? b.price - a.price : a.price - b.price));
        const units = sorted.flatMap(([, { price, tenths }]) => Array(4 * tenths).fill(price));
        const half = units.slice(0, units.length / 2);
        expect(book.orders(side)).toEqual(
          sorted.map(([key, { price, tenths }]) => ({ id: key, price, size: tenths / 10 })),
        );
        expect(book.levels(side)).toEqual(
          [...new Set(units)].map((price) => ({ price, size: units.filter((each) => each === price).length / 40 })),
        );
        expect([book.volume(side), book.orderCount(side)]).toEqual([units.length / 40, sorted.length]);
        expect(book.quartile(side, 2)).toBeCloseTo(half.reduce((sum, price) => sum + price, 0) / half.length, 7);
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});

import { describe, expect, test } from 'vitest';
import { stockedVenue, venue } from '../../../support/venue.ts';

describe('on arrival', () => {
  test('liquidity is taken once, at the resting prices, and the real book keeps it', () => {
    const v = stockedVenue();
    v.buy(150, 103);
    v.buy(200);
    expect(v.news()).toEqual(['o1 100@102', 'o1 50@103', 'o2 50@103', 'o2 canceled']);
    expect([v.real.volume('sell'), v.book().volume('sell'), v.account().cash]).toEqual([200, 0, -20_500]);
  });

  test('a real order offers its current size less all that was taken', () => {
    const v = stockedVenue();
    v.buy(30);
    v.execute(3, 50);
    v.buy(100, 102, { timeInForce: 'ioc' });
    expect(v.news()).toEqual(['o1 30@102', 'o2 20@102', 'o2 canceled']);
  });

  test('strategies trade with each other in time order with real orders, and never with themselves', () => {
    const v = stockedVenue();
    v.sell(10, 102, { source: 'b' });
    v.sell(10, 102);
    v.add('sell', 5, 102, 7);
    v.buy(115, 102);
    expect(v.news()).toEqual(['o3 100@102', 'o1 10@102', 'o3 10@102', 'o2 canceled', 'o3 5@102']);
    expect([v.broker.matchedVolume('X', 'buy'), v.broker.matchedVolume('X', 'sell')]).toEqual([115, 10]);
  });

  test("a fill-or-kill order that falls short touches nothing, not even its strategy's own orders", () => {
    const v = stockedVenue();
    v.sell(50, 101);
    v.buy(120, 102, { timeInForce: 'fok' });
    expect(v.news()).toEqual(['o2 canceled']);
    v.buy(100, 102, { timeInForce: 'fok' });
    expect(v.news()).toEqual(['o1 canceled', 'o3 100@102']);
  });

  test('a fill-or-kill order does not count on two orders that cancel each other', () => {
    const v = venue();
    v.sell(50, 102, { source: 'b', oco: v.sell(50, 101, { source: 'b' }) });
    v.buy(100, 102, { timeInForce: 'fok' });
    expect(v.news()).toEqual(['o3 canceled']);
  });

  test('a market order for a symbol without a book says so', () => {
    const v = stockedVenue();
    v.buy(1, undefined, { symbol: 'Y' });
    expect(v.lastReason()).toBe('no feed has shown a book for Y');
  });
});

describe('at rest, on a feed of orders', () => {
  test('it waits its turn: fills of 3, 3 and 4 give positions of 3, 6 and 10, then nothing', () => {
    const v = stockedVenue();
    const id = v.buy(10, 100);
    v.add('buy', 5, 100, 100);
    v.play((writer) => writer.reduce('X', 1, 40));
    expect(v.broker.sizeAhead(id)).toBe(60);
    v.execute(1, 60);
    expect([v.news(), v.broker.sizeAhead(id)]).toEqual([[], 0]);
    for (const size of [3, 3, 4, 5]) v.execute(5, size);
    expect(v.messages.filter(({ lastQuantity }) => lastQuantity).map(({ position }) => position)).toEqual([3, 6, 10]);
    expect([v.broker.sizeAhead(id), v.book().volume('buy')]).toEqual([undefined, 185]);
  });

  test('the real order that came just before it stands ahead, and the one just after it behind', () => {
    const v = stockedVenue();
    v.sell(10, 103);
    v.add('sell', 5, 103, 100);
    v.execute(4, 3);
    v.execute(5, 2);
    expect(v.news()).toEqual(['o1 2@103']);
  });

  test('an order that the feed never added stands ahead at its price', () => {
    const v = stockedVenue();
    v.buy(50, 100);
    v.play((writer) => writer.execute('X', 'buy', 77, 100, 30));
    v.play((writer) => writer.execute('X', 'buy', 78, 99, 20));
    expect(v.news()).toEqual(['o1 20@100']);
  });

  test('a new real order that reaches simulated ones is shared out by priority, and is then used up', () => {
    const v = stockedVenue();
    v.buy(30, 100.5);
    v.buy(30, 101, { source: 'b' });
    v.add('sell', 5, 100.5, 50);
    expect(v.news()).toEqual(['o2 30@101', 'o1 20@100.5']);
    expect([v.book().bestBid, v.book().bestAsk, v.real.bestAsk]).toEqual([100.5, 102, 100.5]);
  });

  test('a hidden trade fills only strictly through the price, and an auction never', () => {
    const v = stockedVenue();
    v.sell(50, 101);
    v.play((writer) => writer.hiddenTrade('X', 101, 10));
    v.play((writer) => writer.cross('X', 101.5, 10));
    v.play((writer) => writer.hiddenTrade('X', 101.5, 25));
    expect(v.news()).toEqual(['o1 25@101']);
  });

  test('size that a book file reveals across a resting order trades with it once', () => {
    const v = stockedVenue();
    v.buy(100, 101);
    v.level('sell', 101, 30);
    v.level('sell', 101, 20);
    expect(v.news()).toEqual(['o1 30@101']);
  });
});

describe('at rest, on a feed of levels', () => {
  function levels() {
    const v = venue();
    v.level('buy', 100, 10);
    v.level('sell', 102, 10);
    return v;
  }

  test('the size ahead falls with trades, is never more than the level, and does not grow with it', () => {
    const v = levels();
    const id = v.buy(5, 100);
    const ahead = [
      () => v.level('buy', 100, 30),
      () => v.trade(100, 3, 'other'),
      () => v.level('buy', 100, 4),
      () => v.level('buy', 100, 9),
    ].map((step) => {
      step();
      return v.broker.sizeAhead(id);
    });
    expect(ahead).toEqual([10, 7, 4, 4]);
    expect(v.book().orders('buy')).toEqual([
      { price: 100, size: 4 },
      { price: 100, size: 5, id },
      { price: 100, size: 5 },
    ]);
    v.trade(100, 6, 'other');
    v.trade(99, 0.5, 'other');
    expect(v.news()).toEqual(['o1 2@100', 'o1 0.5@100']);
  });

  test('simulated orders together get no more than the trade', () => {
    const v = levels();
    v.buy(5, 100);
    v.buy(5, 100);
    v.buy(2, 101);
    v.trade(100, 18);
    expect(v.news()).toEqual(['o3 2@101', 'o1 5@100', 'o2 1@100']);
  });

  test('what is taken stays taken until the feed changes that level', () => {
    const v = levels();
    v.buy(8);
    v.level('sell', 103, 1);
    expect(v.book().levels('sell', 1)).toEqual([{ price: 102, size: 2 }]);
    v.level('sell', 102, 9);
    expect(v.book().levels('sell', 1)).toEqual([{ price: 102, size: 9 }]);
  });

  test('neither a snapshot nor a lost connection moves an order up', () => {
    const v = levels();
    const id = v.buy(5, 100);
    const snapshot = (size: number) =>
      v.play((writer) => {
        writer.clear('X');
        writer.level('X', 'buy', 100, size);
      });
    snapshot(12);
    expect(v.broker.sizeAhead(id)).toBe(10);
    v.play((writer) => writer.clear('X'));
    snapshot(8);
    expect(v.broker.sizeAhead(id)).toBe(8);
  });

  test('a quote that moves across an order fills it at its own price', () => {
    const v = levels();
    v.buy(5, 101);
    v.play((writer) => writer.quote('X', 'sell', 100.5, 3));
    expect(v.news()).toEqual(['o1 3@101']);
  });
});

describe('with several feeds', () => {
  const offer = (writer) => writer.add('X', 'sell', 9, 101, 5);

  test('the first book is traded in until its feed ends', () => {
    const v = stockedVenue();
    v.buy(50, 101);
    v.play(offer, 'other');
    expect([v.news(), v.warnings]).toEqual([[], [expect.stringContaining('feed and other both have a book for X')]]);
    v.feedNamed('feed').finished = true;
    v.play((writer) => writer.add('X', 'buy', 10, 90, 5), 'other');
    expect([v.news(), v.book().levels('buy').length]).toEqual([['o1 5@101'], 2]);
  });

  test('feed=NAME shuts the others out', () => {
    const v = stockedVenue('feed=other');
    v.play(offer, 'other');
    v.buy(50);
    expect(v.news()).toEqual(['o1 5@101', 'o1 canceled']);
  });
});

test('the simulated book has all the figures of a real one', () => {
  const v = stockedVenue();
  v.execute(1, 20);
  v.buy(60);
  v.buy(20, 101);
  const book = v.book();
  expect(book.orders('buy', 2)).toEqual([
    { price: 101, size: 20, id: 'o2' },
    { price: 100, size: 80, id: 1 },
  ]);
  expect([book.orderCount('buy'), book.volume(), book.ordersPlaced, book.tradedVolume]).toEqual([3, 340, 6, 80]);
  expect([book.quartile('buy', 1), book.quartile('sell', 2)]).toEqual([100.4, 102.42857143]);
  expect(book.weightedAverage()).toBeCloseTo((2020 + 8000 + 9900 + 4080 + 10_300) / 340, 7);
  expect([book.lastPrice, v.real.lastPrice, v.account().simulatedValue, v.account().value]).toEqual([
    102, 100, 0, -120,
  ]);
});

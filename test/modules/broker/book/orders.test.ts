import { describe, expect, test } from 'vitest';
import { NOON, stockedVenue, venue } from '../../../support/venue.ts';

const HOUR = 3_600_000;

describe('cancel and replace', () => {
  test.each([
    [{ quantity: 5 }, 100],
    [{ validUntil: NOON + HOUR }, 100],
    [{ quantity: 11 }, 107],
    [{ price: 99 }, 100],
  ])('after a replace with %o, %d stands ahead', (terms, ahead) => {
    const v = stockedVenue();
    const id = v.buy(10, 100);
    v.add('buy', 5, 100, 7);
    v.replace(id, terms);
    expect([v.news(), v.broker.sizeAhead(id)]).toEqual([['o1 replaced'], ahead]);
    expect(v.book().volume('buy')).toBe(207 + (terms.quantity ?? 10));
  });

  test('a replace can trade, and its quantity includes what has filled', () => {
    const v = stockedVenue();
    const id = v.buy(130, 102);
    v.replace(id, { quantity: 100 });
    v.replace(id, { quantity: 120, price: 103 });
    expect(v.news()).toEqual(['o1 100@102', 'o1 refused', 'o1 replaced', 'o1 20@103']);
  });

  test('with latency a fill beats the cancel, whose refusal concerns only the request', () => {
    const v = stockedVenue('latency=50');
    const id = v.buy(10, 101);
    v.wait(50);
    v.cancel(id);
    v.wait(49);
    v.execute(1, 10);
    v.wait(1);
    expect(v.news()).toEqual(['o1 10@101', 'o1 refused']);
    expect(v.messages.at(-1)).toMatchObject({ time: NOON + 100, reason: 'too late: the order is filled' });
    expect(v.account().holding('X').quantity).toBe(10);
  });

  test("nobody changes another strategy's order, and an order that comes twice counts once", () => {
    const v = stockedVenue();
    const id = v.buy(10, 101);
    v.cancel(id, { source: 'b' });
    v.cancel(id, { type: 'order' });
    expect([v.news(), v.book().levels('buy', 1)]).toEqual([['o1 refused'], [{ price: 101, size: 10 }]]);
  });

  test('terms that make no sense are refused, wherever they come from', () => {
    const v = stockedVenue();
    v.replace(v.buy(10, 101), { type: 'orderReplace', price: NaN });
    v.send({ type: 'order', orderId: 'x', symbol: 'X', side: 'buy', quantity: '5', source: 'a' });
    v.buy(1, undefined, { orderType: 'close' });
    expect(v.news()).toEqual(['o1 refused', 'x rejected', 'o2 rejected']);
  });

  test('stopping the simulator cancels what rests or is on its way, and later orders are rejected', () => {
    const v = stockedVenue('latency=5');
    v.buy(10, 101);
    v.wait(5);
    v.buy(10, 101);
    v.command('stopModule;sim');
    v.buy(10, 101);
    expect(v.news()).toEqual(['o1 canceled', 'o2 canceled', 'o3 rejected']);
  });
});

describe('time in force', () => {
  test('an order is good through validUntil, and one that arrives later never trades', () => {
    const v = stockedVenue();
    v.buy(10, 101, { validUntil: NOON + 1000 });
    v.buy(10, 102, { validUntil: NOON - 1 });
    v.wait(999);
    expect(v.news()).toEqual(['o2 expired']);
    v.wait(1);
    expect([v.news(), v.book().bestBid]).toEqual([['o1 expired'], 100]);
  });

  test.each([
    ['UTC', 12],
    ['America/New_York', 17],
  ])("a day order ends at midnight in its feed's zone, %s", (zone, hours) => {
    const v = stockedVenue();
    v.feedNamed().zone = zone;
    v.buy(10, 101, { timeInForce: 'day' });
    v.wait(hours * HOUR - 1);
    expect(v.news()).toEqual([]);
    v.wait(1);
    expect(v.news()).toEqual(['o1 expired']);
  });
});

describe('stops', () => {
  test('a real trade sets them off, nearest first; a simulated one does not', () => {
    const v = stockedVenue();
    v.buy(60, 102, { orderType: 'stopLimit', stopPrice: 102 });
    v.buy(60, undefined, { orderType: 'stop', stopPrice: 101.5 });
    v.buy(10, undefined, { source: 'b' });
    expect(v.news()).toEqual(['o3 10@102']);
    v.execute(3, 10);
    expect([v.news(), v.book().bestBid]).toEqual([['o2 60@102', 'o1 20@102'], 102]);
  });

  test('a replace moves a stop, and a cancel removes it', () => {
    const v = stockedVenue();
    const [first, second] = [1, 2].map(() => v.sell(10, undefined, { orderType: 'stop', stopPrice: 101 }));
    v.replace(first, { stopPrice: 100.5 });
    v.cancel(second);
    v.trade(101);
    expect(v.news()).toEqual(['o1 replaced', 'o2 canceled']);
    v.trade(100.5);
    expect(v.news()).toEqual(['o1 10@100']);
  });

  test.each([
    ['sell', { trailAmount: 1 }, [100, 102, 101.01, 101.5], 101, '10@100'],
    ['sell', { trailPercent: 0.02 }, [100, 110, 107.81], 107.8, '10@100'],
    ['sell', { trailAmount: 5, stopPrice: 100 }, [101, 100.01], 100, '10@100'],
    ['buy', { trailAmount: 1 }, [103, 101, 101.99], 102, '10@102'],
    ['buy', { trailAmount: 1, orderType: 'stopTrailLimit', limitOffset: 0.5 }, [100.5], 101.5, '10@102'],
  ])('a trailing %s with %o follows %o and goes at %d', (side, terms, harmless, trigger, fill) => {
    const v = stockedVenue();
    v.order(side, 10, undefined, { orderType: 'stopTrail', ...terms });
    for (const price of harmless) v.trade(price);
    expect(v.news()).toEqual([]);
    v.trade(trigger);
    expect(v.news()).toEqual([`o1 ${fill}`]);
  });

  test('a trailing stop starts from the last price, and its limit rests if the market has gone past it', () => {
    const v = stockedVenue();
    v.trade(102);
    v.sell(10, undefined, { orderType: 'stopTrailLimit', trailAmount: 1, limitOffset: 0.25 });
    v.trade(100);
    expect([v.news(), v.book().bestAsk]).toEqual([[], 100.75]);
  });
});

describe('groups', () => {
  test('the first fill of an oco group cancels the rest, even within one real message', () => {
    const v = stockedVenue();
    v.buy(10, 100.5, { oco: v.buy(10, 101) });
    v.execute(1, 100);
    expect(v.news()).toEqual(['o1 10@101', 'o2 canceled']);
  });

  test("a bracket's exits wait for the whole entry, and a part of one shrinks the other", () => {
    const v = stockedVenue();
    v.bracket(10, 101, 99.5, 101.5);
    v.execute(1, 4);
    expect(v.book().bestAsk).toBe(102);
    v.execute(1, 6);
    v.execute(3, 3);
    v.execute(2, 1);
    expect(v.news()).toEqual(['o1 4@101', 'o1 6@101', 'o3 3@101.5', 'o2 replaced', 'o2 7@100', 'o3 canceled']);
    expect(v.account().holding('X').quantity).toBe(0);
  });

  test('a trade that reaches both exits closes the position once', () => {
    const v = stockedVenue();
    v.bracket(10, undefined, 103, 102.5);
    v.execute(4, 6);
    expect(v.news()).toEqual(['o1 10@102', 'o3 6@102.5', 'o2 replaced', 'o2 4@100', 'o3 canceled']);
  });

  test.each([0, 1, 2])('cancelling order %d of a bracket cancels all three', (index) => {
    const v = stockedVenue();
    v.cancel(v.bracket(10, 101, 99, 103)[index]);
    expect(v.news().toSorted()).toEqual(['o1 canceled', 'o2 canceled', 'o3 canceled']);
  });

  test('an order is held until its bracket is transmitted, and goes if an exit is rejected', () => {
    const v = stockedVenue();
    const parent = v.buy(10, undefined, { transmit: false });
    expect(v.messages).toEqual([]);
    v.sell(10, undefined, { orderType: 'close', parent });
    expect(v.news()).toEqual(['o2 rejected', 'o1 canceled']);
  });
});

describe('money', () => {
  test('quantities are exact: 0.5 bought and 0.4 and 0.1 sold is flat, and closes the round trip', () => {
    const v = stockedVenue('cash=1000,commission=0.5,X.commission=0.01');
    v.buy(0.5);
    v.sell(0.4);
    v.sell(0.1);
    expect([v.account().held, v.account().cash]).toEqual([[], 997.99]);
    expect(v.messages.at(-1)).toMatchObject({ type: 'roundTrip', status: 'closed', grossPnl: -1, netPnl: -2.01 });
  });

  /** Strategy a is long 10 and b short 10, from 100. */
  function positions(options?: string) {
    const v = venue(options);
    v.buy(10, 100);
    v.sell(10, 100, { source: 'b' });
    const before = [v.account('a').cash, v.account('b').cash];
    return { ...v, gains: () => ['a', 'b'].map((source, index) => v.account(source).cash - before[index]) };
  }

  test('a dividend is paid once, at its ex-date, and by those who are short', () => {
    const v = positions();
    for (const _ of [1, 2]) v.event({ type: 'dividend', amount: 0.5, exTime: NOON + HOUR });
    expect(v.gains()).toEqual([0, 0]);
    v.command('stopModule;sim');
    v.command('startModule;sim');
    v.wait(HOUR);
    expect(v.gains()).toEqual([5, -5]);
    v.event({ type: 'dividend', amount: 1 });
    v.event({ type: 'dividend', amount: 7, exTime: NOON - HOUR });
    expect(v.gains()).toEqual([15, -15]);
    expect(v.module.summary()).toContain('  dividends -15.00');
  });

  test('funding is paid once for each time, at the last rate announced', () => {
    const v = positions();
    const announce = (rate: number, hours: number) =>
      v.event({ type: 'funding', rate, markPrice: 200, fundingTime: NOON + hours * HOUR });
    announce(0.5, 2);
    announce(0.02, 1);
    announce(0.01, 1);
    v.wait(HOUR - 10);
    announce(-0.1, 9);
    v.wait(4 * HOUR);
    expect(v.gains()).toEqual([-20, 20]);
    v.wait(5 * HOUR);
    announce(-0.1, 9);
    v.event({ type: 'funding', rate: 1 });
    expect([v.gains(), v.warnings]).toEqual([[180, -180], [expect.stringContaining('has no fundingTime')]]);
  });

  test('each midnight charges a short position interest', () => {
    const v = positions('interest=0.365');
    v.wait(72 * HOUR);
    expect(v.gains()).toEqual([0, -3]);
  });

  test('each midnight settles a future, which leaves its value as it was', () => {
    const v = positions('margin=5,mult=2');
    v.trade(103);
    expect([v.gains(), v.account().value]).toEqual([[0, 0], 60]);
    v.wait(12 * HOUR);
    expect([v.gains(), v.account().value]).toEqual([[60, -60], 60]);
  });
});

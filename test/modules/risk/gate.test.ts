import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stockedVenue, venue } from '../../support/venue.ts';

const gated = (limits: string, options = '') => stockedVenue(options, limits);

test.each([
  ['maxOrderQuantity=10', ['buy', 10, 90], ['buy', 10.5, 90], 'maxOrderQuantity is 10, and the order is for 10.5'],
  ['maxOrderValue=1000', ['buy', 20, 50], ['buy', 10], 'maxOrderValue is 1,000, and 10 at 101 is worth 1,010'],
  ['maxOrderValue=1000', ['sell', 5, 200], ['sell', 20, 1], 'maxOrderValue is 1,000, and 20 at 101 is worth 2,020'],
  [
    'priceBand=0.1',
    ['buy', 1, 90.9],
    ['buy', 1, 111.2],
    "priceBand allows 90.9 to 111.1 around the market at 101, and the order's price is 111.2",
  ],
  [
    'priceBand=0.1',
    ['sell', 1, 48, { orderType: 'stopLimit', stopPrice: 50 }],
    ['sell', 1, 5, { orderType: 'stopLimit', stopPrice: 50 }],
    "priceBand allows 45 to 55 around the stop at 50, and the order's price is 5",
  ],
  [
    'maxPosition=10',
    ['sell', 7, 110],
    ['sell', 4],
    'maxPosition is 10, and X could reach -11: 0 held, 7 working to sell and 4 more',
  ],
  [
    'maxOrdersPerSecond=1',
    ['buy', 1, 90],
    ['buy', 1, 90],
    'maxOrdersPerSecond is 1, and as many passed in the last 0 ms',
  ],
])('%s passes %j and rejects %j with the figures', (limit, good, bad, reason) => {
  const v = gated(limit);
  v.order(...good);
  v.order(...bad);
  expect([v.news(), v.lastReason(), v.account().counts]).toEqual([
    ['o2 rejected'],
    reason,
    { orders: 2, fills: 0, rejections: 1 },
  ]);
  v.cancel('o1');
  expect([v.news(), v.module.status()]).toEqual([['o1 canceled'], '1 passed, 1 rejected']);
});

test.each(['maxOrderValue=1e9', 'priceBand=0.5'])('%s rejects what it cannot check', (limit) => {
  const v = venue('', limit);
  v.sell(1, 100);
  expect(v.lastReason()).toMatch(/cannot be checked: X has no price yet/);
});

test("a future's value is counted with its multiplier", () => {
  const v = gated('maxOrderValue=1000', 'margin=1,mult=50');
  v.buy(1, 90);
  expect(v.lastReason()).toMatch(/worth 4,500/);
});

test('a band of 5 is refused, since 5% is 0.05', () => {
  expect(() => gated('priceBand=5')).toThrow('must be at most 1');
});

test('the rate is of the last second, and rejected orders do not count', () => {
  const v = gated('maxOrdersPerSecond=2');
  for (const ms of [0, 600, 399, 1, 1, 599]) {
    v.wait(ms);
    v.buy(1, 90);
  }
  expect(v.news()).toEqual(['o3 rejected', 'o5 rejected']);
});

describe('the position limit', () => {
  test('counts what all strategies hold and have working, on its way too, and frees what ends', () => {
    const v = gated('maxPosition=10', 'latency=5');
    v.buy(4);
    const resting = v.buy(6, 101, { source: 'b' });
    v.buy(1);
    v.wait(5);
    v.execute(1, 2);
    v.cancel(resting);
    v.buy(1);
    v.wait(5);
    v.buy(4, 90);
    v.sell(16, 110);
    v.sell(1, 110);
    expect(v.news()).toEqual(['o3 rejected', 'o1 4@102', 'o2 2@101', 'o4 rejected', 'o2 canceled', 'o7 rejected']);
  });

  test('holds for a replace, whose larger quantity counts until the broker has answered', () => {
    const v = gated('maxPosition=10', 'latency=5');
    const id = v.buy(5, 90);
    v.replace(id, { quantity: 11 });
    v.replace(id, { quantity: 9 });
    v.replace(id, { quantity: 2 });
    v.buy(2, 90);
    v.wait(5);
    v.buy(8, 90);
    expect(v.news()).toEqual(['o1 refused', 'o2 rejected', 'o1 replaced', 'o1 replaced']);
  });

  test("counts a bracket's two exits as one", () => {
    const v = gated('maxPosition=10');
    v.bracket(10, undefined, 95, 105);
    expect(v.news()).toEqual(['o1 10@102']);
  });
});

test.each([
  ['entry', 'maxOrderValue=500', [102, 95, 105], ['o1 rejected', 'o2 rejected', 'o3 rejected']],
  ['stop', 'maxOrderValue=1100', [102, 111, 105], ['o2 rejected', 'o1 canceled', 'o3 rejected']],
  ['target', 'priceBand=0.05', [102, 95, 120], ['o3 rejected', 'o1 canceled', 'o2 canceled']],
])('no part of a bracket trades if its %s is rejected', (_, limit, prices, news) => {
  const v = gated(limit);
  v.bracket(10, ...prices);
  expect(v.news()).toEqual(news);
});

test('an order that comes twice is counted once, and one that is no order is rejected', () => {
  const v = gated('maxPosition=10');
  v.cancel(v.buy(6, 90), { type: 'order' });
  v.buy(4, 90);
  v.send({ type: 'order', orderId: 'x', symbol: 'X', side: 'buy', quantity: NaN, source: 'a' });
  expect([v.news(), v.module.status()]).toEqual([['x rejected'], '2 passed, 1 rejected']);
});

test('maxLoss says once that it has no price for what is held', () => {
  const v = gated('maxLoss=1000,feed=other');
  v.buy(1);
  v.buy(1);
  expect(v.warnings).toEqual([expect.stringContaining('its feeds have no price for X')]);
});

test('a raw FIX order does not get round the gate', () => {
  const v = gated('');
  for (const type of ['D', 'H']) v.send({ type: 'fixMessage', time: 0, fields: [[35, type]], source: 'a' });
  expect(v.warnings).toEqual([expect.stringContaining('35=D was not sent')]);
});

test('a stopped gate lets cancels and reports through, and no orders', () => {
  const v = gated('');
  const id = v.buy(5, 101);
  v.command('stopModule;gate');
  v.execute(1, 2);
  v.buy(1);
  v.cancel(id);
  expect(v.news()).toEqual(['o1 2@101', 'o2 rejected', 'o1 canceled']);
});

describe('the kill switch', () => {
  test('cancels what is working, and blocks orders and replaces until it is released', () => {
    const v = gated('', 'latency=5');
    const id = v.buy(5, 90);
    expect(v.command('killSwitch;gate;on')).toBe('kill switch on; cancelling 1 order');
    v.replace(id, { quantity: 6 });
    v.wait(5);
    v.command('stopModule;gate');
    v.command('startModule;gate');
    v.buy(1);
    expect(v.news()).toEqual(['o1 refused', 'o1 canceled', 'o2 rejected']);
    expect([v.lastReason(), v.module.status()]).toEqual([
      'the kill switch is on (thrown by a command)',
      expect.stringContaining('kill switch on'),
    ]);
    v.command('killSwitch;gate;off');
    v.buy(1);
    v.wait(5);
    expect([v.news(), v.module.status()]).toEqual([['o3 1@102'], '2 passed, 2 rejected']);
  });

  test('is thrown by an open loss, not by a withdrawal, and counts afresh once released', () => {
    const v = gated('maxLoss=50', 'cash=1000');
    v.buy(10);
    v.sell(10, 120);
    v.account().addCash(-500);
    v.trade(97.01);
    expect(v.news()).toEqual(['o1 10@102']);
    v.trade(97);
    expect([v.news(), v.warnings]).toEqual([
      ['o2 canceled'],
      [expect.stringContaining('maxLoss is 50, and the loss reached 50.00')],
    ]);
    v.command('killSwitch;gate;off');
    v.trade(92.01);
    expect(v.module.status()).not.toContain('kill');
    v.trade(92);
    expect(v.module.status()).toContain('kill switch on');
  });

  test('cancels again when a broker that was cut off is back', () => {
    const v = gated('');
    v.buy(5, 90);
    const sim = v.broker.line.broker;
    Object.assign(sim, {
      isAvailable: false,
      receive: (request) => sim.exchange.ledger.rejectRequest(request, 'the line is down'),
    });
    v.command('killSwitch;gate;on');
    v.wait(10_000);
    expect(v.news()).toEqual(['o1 refused']);
    sim.isAvailable = true;
    delete sim.receive;
    v.wait(1000);
    expect(v.news()).toEqual(['o1 canceled']);
  });

  test.each([
    ['killSwitch;sim;on', 'is not a risk gate'],
    ['killSwitch;gate;of', 'is on or off'],
  ])('%s fails', (command, cause) => {
    expect(() => gated('').command(command)).toThrow(cause);
  });
});

test('no mix of orders, replaces, brackets and fills takes the position past its limit', () => {
  const step = fc.tuple(
    fc.nat(6),
    fc.constantFrom('buy', 'sell'),
    fc.integer({ min: 1, max: 12 }),
    fc.integer({ min: 99, max: 103 }),
  );
  let most = 0;
  fc.assert(
    fc.property(fc.array(step, { minLength: 60, maxLength: 100 }), (steps) => {
      const v = gated('maxPosition=20', 'latency=2');
      const ids = [v.buy(1, 90)];
      steps.forEach(([kind, side, size, price], index) => {
        const earlier = ids.at(-1 - (size % Math.min(3, ids.length)));
        if (kind < 2) v.add(side, 10 + index, price, size);
        else if (kind === 2) v.cancel(earlier);
        else if (kind === 3) v.replace(earlier, { quantity: size, price });
        else if (kind === 4) v.bracket(size, price, price - 1, price + 1);
        else ids.push(v.order(side, size, price));
        if (kind === 0) v.trade(price);
        v.wait(1);
      });
      most = v.messages.reduce((held, { position = 0 }) => Math.max(held, Math.abs(position)), most);
      return most <= 20;
    }),
    { seed: 8, numRuns: 60 },
  );
  expect(most).toBe(20);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { venue } from '../../../support/venue.ts';

const SIDES = ['buy', 'sell'] as const;
const step = fc.record({
  kind: fc.nat(11),
  side: fc.constantFrom(...SIDES),
  price: fc.oneof(fc.constant(100), fc.integer({ min: 97, max: 103 })),
  size: fc.integer({ min: 1, max: 30 }),
  pick: fc.nat(1000),
  source: fc.constantFrom('a', 'b', 'c'),
});
const steps = fc.array(step, { minLength: 40, maxLength: 120 });
const check = (holds) => fc.assert(fc.property(steps, holds), { seed: 3, numRuns: 60 });
const signOf = (side) => (side === 'buy' ? 1 : -1);
const other = (side) => (side === 'buy' ? 'sell' : 'buy');
const wouldCross = (book, side, price) => (side === 'buy' ? price >= book.bestAsk : price <= book.bestBid);

/** The rules for a feed of orders, with one plain list and no thought for speed. */
class Model {
  list = [];
  news = [];

  queue(side) {
    const live = this.list.filter((entry) => entry.side === side && entry.size > entry.taken);
    return live.toSorted((a, b) => (b.price - a.price) * signOf(side));
  }

  fill(entry, quantity, price) {
    entry.taken += quantity;
    if (entry.source) this.news.push(`${entry.id} ${quantity}@${price}`);
  }

  cancel(entry) {
    entry.size = 0;
    this.news.push(`${entry.id} canceled`);
  }

  arrive(entry, timeInForce) {
    const { side, price, source } = entry;
    const facing = this.queue(other(side)).filter((offer) => !((offer.price - price) * signOf(side) > 0));
    const offered = facing.reduce((sum, offer) => sum + (offer.source === source ? 0 : offer.size - offer.taken), 0);
    for (const offer of timeInForce === 'fok' && offered < entry.size ? [] : facing) {
      const quantity = Math.min(entry.size - entry.taken, offer.size - offer.taken);
      if (quantity === 0) break;
      if (offer.source === source) this.cancel(offer);
      else for (const party of [offer, entry]) this.fill(party, quantity, offer.price);
    }
    if (entry.taken < entry.size && (price === undefined || timeInForce !== 'gtc')) this.cancel(entry);
    this.list.push(entry);
  }

  share(side, size, isReached) {
    let left = size;
    for (const entry of this.queue(side).filter((each) => each.source && isReached(each))) {
      const quantity = Math.min(left, entry.size - entry.taken);
      if (quantity > 0) this.fill(entry, quantity, entry.price);
      left -= quantity;
    }
    return size - left;
  }
}

test('on a feed of orders, it fills as a plain reading of the rules does', () => {
  let fills = 0;
  check((all) => {
    const [v, model] = [venue(), new Model()];
    all.forEach(({ kind, side, price, size, pick, source }, id) => {
      const pickFrom = (wanted) => model.list.filter(wanted).find((_, index, found) => index === pick % found.length);
      const real = pickFrom((entry) => !entry.source && entry.size > 0);
      const own = pickFrom((entry) => entry.source && entry.size > entry.taken);
      if (kind < 4) {
        v.add(side, id, price, size);
        const taken = model.share(other(side), size, (entry) => (price - entry.price) * signOf(side) >= 0);
        model.list.push({ id, side, price, size, taken });
      } else if (kind < 6 && real) {
        const by = Math.min(size, real.size);
        const isBefore = (entry) =>
          ((entry.price - real.price) * signOf(real.side) || model.list.indexOf(real) - model.list.indexOf(entry)) > 0;
        real.size -= by;
        if (kind === 4) v.play((writer) => writer.reduce('X', real.id, by));
        else {
          v.execute(real.id, by);
          model.share(real.side, by, isBefore);
        }
      } else if (kind === 6) {
        v.play((writer) => writer.hiddenTrade('X', price, size));
        for (const each of SIDES) model.share(each, size, (entry) => (entry.price - price) * signOf(each) > 0);
      } else if (kind === 7 && own) {
        v.cancel(own.id);
        model.cancel(own);
      } else {
        const limit = pick % 7 === 0 ? undefined : price;
        const timeInForce = ['ioc', 'fok'][pick % 6] ?? 'gtc';
        model.arrive(
          { id: v.order(side, size, limit, { source, timeInForce }), side, price: limit, size, taken: 0, source },
          timeInForce,
        );
      }
    });
    expect(v.news()).toEqual(model.news);
    for (const side of SIDES) {
      expect(v.book().orders(side)).toEqual(
        model.queue(side).map(({ id, price, size, taken }) => ({ id, price, size: size - taken })),
      );
    }
    fills += v.account().counts.fills;
  });
  expect(fills).toBeGreaterThan(100);
});

/** A message that leaves the real book uncrossed. */
function playReal(v, byOrder, { kind, side, price, size, pick }, id) {
  const best = v.real.orders(side, 1).at(0);
  if (kind < 3) {
    if (wouldCross(v.real, side, price)) return;
    if (byOrder) v.add(side, id, price, size);
    else v.level(side, price, pick % 4 === 0 ? 0 : size);
  } else if (!byOrder) v.trade(price, size);
  else if (best) v.execute(best.id, Math.min(size, best.size));
}

function act(v, { kind, side, price, size, pick, source }, ids) {
  const earlier = ids[pick % ids.length];
  const stops = [
    { orderType: 'stop', stopPrice: price },
    { orderType: 'stopTrail', trailAmount: 1 },
    { orderType: 'stopTrailLimit', trailPercent: 0.01 },
  ];
  if (kind === 5 && earlier) v.cancel(earlier);
  else if (kind === 6 && earlier) v.replace(earlier, { quantity: size, ...(pick % 2 && { price }) });
  else if (kind === 7) ids.push(v.order(side, size, undefined, { source, ...stops[pick % 3] }));
  else if (kind === 8) ids.push(...v.bracket(size, price, price - 2, price + 1));
  else {
    const more = [{ oco: earlier }, { timeInForce: 'fok' }, { timeInForce: 'ioc' }, { validUntil: v.now() + 20 }][
      pick % 8
    ];
    ids.push(v.order(side, size, price, { source, ...more }));
  }
}

test.each([
  ['orders', 0],
  ['orders', 3],
  ['levels', 0],
  ['levels', 3],
])('on a feed of %s with latency %d, any mix of orders keeps the books and accounts sound', (feed, latency) => {
  const shape = ({ real }) =>
    JSON.stringify([real.orders('buy'), real.orders('sell'), real.lastTrade?.price, real.tradedVolume]);
  check((all) => {
    const [v, untouched, ids] = [venue(`latency=${latency},commission=0.001`), venue(), []];
    all.forEach((given, id) => {
      const each = { ...given, size: given.size / 10 };
      if (each.kind < 5) for (const both of [v, untouched]) playReal(both, feed === 'orders', each, id);
      else act(v, each, ids);
      v.wait(1);
      if (v.book().bestBid >= v.book().bestAsk) throw new Error('the simulated book is crossed');
      if (shape(v) !== shape(untouched)) throw new Error('the real book has changed');
    });

    const reports = v.messages.filter(({ type }) => type === 'executionReport');
    const sum = (wanted, part) => reports.filter(wanted).reduce((total, report) => total + part(report), 0);
    const lastReports = new Map(reports.map((report) => [report.orderId, report]));
    for (const { orderId, cumulativeQuantity, quantity } of lastReports.values()) {
      expect(
        sum(
          (report) => report.orderId === orderId,
          (report) => report.lastQuantity,
        ),
      ).toBeCloseTo(cumulativeQuantity, 7);
      expect(cumulativeQuantity).toBeLessThanOrEqual(quantity);
    }
    expect(
      reports.filter((report) => report.leavesQuantity === 0 && lastReports.get(report.orderId) !== report),
    ).toEqual([]);
    for (const account of v.broker.accounts) {
      const isOwn = ({ source }) => source === account.name;
      const shares = ({ side, lastQuantity }) => signOf(side) * lastQuantity;
      expect(account.holding('X').quantity).toBeCloseTo(sum(isOwn, shares), 7);
      expect(account.cash).toBeCloseTo(
        sum(isOwn, (report) => -shares(report) * report.lastPrice - report.commission),
        5,
      );
    }
    for (const side of SIDES) {
      const orders = v.book().orders(side);
      expect(orders.reduce((total, { size }) => total + size, 0)).toBeCloseTo(v.book().volume(side), 7);
      for (const { id, size } of orders.filter((order) => typeof order.id === 'string'))
        expect(size).toBe(lastReports.get(id).leavesQuantity);
    }
  });
});

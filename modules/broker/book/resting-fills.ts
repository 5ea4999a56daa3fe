import type { Level, RestingOrder } from '../../../platform/book/book-side.ts';
import { exact } from '../../../platform/model/decimal.ts';
import { opposite, type Side, type Trade } from '../../../platform/model/market.ts';
import type { MergedQueue } from './merged-queue.ts';
import type { Executions } from './simulated-order.ts';
import type { SymbolMarket, Volume } from './symbol-market.ts';

/** How the real market fills the simulated orders that rest in one symbol's book. */
export class RestingFills {
  private readonly queue: MergedQueue;
  /** The simulated queues at whose prices the message at hand has changed the real level. */
  private readonly changed = new Set<Level>();
  private mayBeCrossed = false;

  constructor(
    private readonly market: SymbolMarket,
    private readonly executions: Executions,
  ) {
    this.queue = market.queue;
  }

  /** A real order that reaches simulated ones trades with them. */
  onOffer(order: RestingOrder): void {
    const { price } = order.level;
    const side = opposite(order.level.side);
    if (!this.queue.resting(side).reaches(price)) return;
    const size = this.queue.taken.leftOf(order);
    if (size > 0) this.queue.taken.add(order, exact(size - this.share(side, size, price, Infinity, 'new')));
  }

  /** Whoever stands before a real order that traded would have traded in its place. */
  onExecution(trade: Trade, side: Side, order: RestingOrder | undefined): void {
    this.share(side, trade.size, order?.level.price ?? trade.price, order?.arrival ?? 0, 'diverted');
  }

  /** A trade that names no order fills those whose price it went through; on a feed of levels, also at their price. */
  onPrint({ price, size }: Trade, worksOffQueue: boolean): void {
    const side = this.queue.bids.reaches(price) ? 'buy' : 'sell';
    const ladder = this.queue.resting(side);
    let left = this.share(side, size, price, 0, 'diverted');
    if (!worksOffQueue || !ladder.reaches(price)) return;
    for (const working of Array.from(ladder.ordersAt(ladder.prices.levelAt(price)))) {
      const quantity = Math.min(working.leaves, exact(left - working.ahead));
      working.ahead = Math.max(0, exact(working.ahead - size));
      if (quantity <= 0) continue;
      left = exact(left - quantity);
      this.market.noteMatch(price, quantity, opposite(side), 'diverted');
      this.executions.fill(working, quantity, price);
    }
  }

  /** True if `settle` has to be called at the end of the message: a snapshot empties levels only to set them again. */
  onLevel(side: Side, price: number): boolean {
    const { queue } = this;
    if (!queue.hasOrderIds) {
      if (!queue.taken.isEmpty) queue.taken.forget(queue.real.sideOf(side).levelAt(price));
      const ladder = queue.resting(side);
      const level = ladder.reaches(price) ? ladder.prices.levelAt(price) : undefined;
      if (level !== undefined) this.changed.add(level);
    }
    this.mayBeCrossed ||= queue.resting(opposite(side)).reaches(price);
    return this.mayBeCrossed || this.changed.size > 0;
  }

  settle(): void {
    const { queue } = this;
    // A feed that has lost its connection clears the book, which moves nobody up.
    if (queue.real.volume() > 0) {
      for (const level of this.changed) {
        const size = queue.real.sideOf(level.side).levelAt(level.price)?.size ?? 0;
        for (const working of queue.resting(level.side).ordersAt(level)) working.ahead = Math.min(working.ahead, size);
      }
      this.changed.clear();
    }
    this.mayBeCrossed = false;
    for (const real of [queue.real.bids, queue.real.asks]) {
      const facing = queue.resting(opposite(real.side));
      for (let depth = 0, level; (level = real.atDepth(depth)) !== undefined && facing.reaches(level.price); depth++) {
        for (let order = level.first; order !== undefined; order = order.next) this.onOffer(order);
      }
    }
  }

  /** Shares `size` among those that stand before a real order of this price and arrival. Gives what is left of it. */
  private share(side: Side, size: number, price: number, arrival: number, volume: Volume): number {
    const ladder = this.queue.resting(side);
    let left = size;
    while (left > 0 && ladder.reaches(price)) {
      const { first, firstPrice } = ladder;
      if (firstPrice === price && first.arrival >= arrival) break;
      const quantity = Math.min(left, first.leaves);
      left = exact(left - quantity);
      this.market.noteMatch(firstPrice, quantity, opposite(side), volume);
      this.executions.fill(first, quantity, firstPrice);
    }
    return left;
  }
}

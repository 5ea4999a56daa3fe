import type { Level, RestingOrder } from '../../../platform/book/book-side.ts';
import { OrderBook } from '../../../platform/book/order-book.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Side } from '../../../platform/model/market.ts';
import { Ladder } from './ladder.ts';
import type { SimulatedOrder } from './simulated-order.ts';
import { Taken } from './taken.ts';

/** Size that can be traded with: what is left of a real order, or a simulated one. */
export type Offer = { readonly price: number; readonly size: number } & (
  | { readonly real: RestingOrder; readonly simulated?: undefined }
  | { readonly real?: undefined; readonly simulated: SimulatedOrder }
);

/** The real and the simulated queue at one price. At least one of them exists. */
export interface MergedLevel {
  readonly price: number;
  readonly real: Level | undefined;
  readonly simulated: Level | undefined;
}

/** One symbol's real book and resting simulated orders. They are merged as they are read, so the real one is never changed. */
export class MergedQueue {
  /** Empty until a feed shows a book for the symbol. */
  real: OrderBook;
  readonly taken = new Taken();
  readonly bids = new Ladder('buy');
  readonly asks = new Ladder('sell');

  constructor(readonly symbol: string) {
    this.real = new OrderBook(symbol);
  }

  /** The feed tells orders apart, rather than giving only the sizes of levels. */
  get hasOrderIds(): boolean {
    return this.real.ordersPlaced > 0;
  }

  resting(side: Side): Ladder {
    return side === 'buy' ? this.bids : this.asks;
  }

  /** Puts an order behind everything at `price`. */
  rest(working: SimulatedOrder, price: number): void {
    const { side } = working.order;
    working.arrival = this.real.ordersPlaced;
    working.ahead = this.real.sideOf(side).levelAt(price)?.size ?? 0;
    this.resting(side).add(working, price);
  }

  /** Takes another book for the real one. The orders that rest were there before all of its orders. */
  follow(real: OrderBook): void {
    this.real = real;
    for (const ladder of [this.bids, this.asks]) {
      for (const level of ladder.prices.levels) for (const working of ladder.ordersAt(level)) working.arrival = 0;
    }
  }

  /** Best first. */
  *levels(side: Side): Generator<MergedLevel> {
    const reals = this.real.sideOf(side);
    const simulateds = this.resting(side).prices;
    const best = side === 'buy' ? Math.max : Math.min;
    for (let realDepth = 0, simulatedDepth = 0; ;) {
      let real = reals.atDepth(realDepth);
      let simulated = simulateds.atDepth(simulatedDepth);
      const price = real && simulated ? best(real.price, simulated.price) : (real ?? simulated)?.price;
      if (price === undefined) return;
      if (real?.price === price) realDepth++;
      else real = undefined;
      if (simulated?.price === price) simulatedDepth++;
      else simulated = undefined;
      yield { price, real, simulated };
    }
  }

  /** In the order in which they would trade. */
  *offersAt({ price, real, simulated }: MergedLevel): Generator<Offer> {
    const { taken, hasOrderIds } = this;
    let next = real?.first;
    // On a feed of levels the one real entry is cut where simulated orders stand. What was taken came off its front.
    let cut = next === undefined || hasOrderIds ? 0 : exact(next.size - taken.leftOf(next));
    for (const working of simulated ? this.resting(simulated.side).ordersAt(simulated) : []) {
      if (hasOrderIds) {
        for (; next !== undefined && next.arrival <= working.arrival; next = next.next) {
          const size = taken.leftOf(next);
          if (size > 0) yield { price, size, real: next };
        }
      } else if (next !== undefined) {
        const size = exact(Math.min(working.ahead, next.size) - cut);
        if (size > 0) yield { price, size, real: next };
        cut = exact(cut + Math.max(0, size));
      }
      yield { price, size: working.leaves, simulated: working };
    }
    for (; next !== undefined; next = next.next) {
      const size = hasOrderIds ? taken.leftOf(next) : exact(next.size - cut);
      if (size > 0) yield { price, size, real: next };
    }
  }

  /** The size before a resting order at its own price. */
  sizeAhead(working: SimulatedOrder): number | undefined {
    const { side } = working.order;
    const ladder = this.resting(side);
    const price = ladder.priceOf(working);
    if (price === undefined) return undefined;
    const level = { price, real: this.real.sideOf(side).levelAt(price), simulated: ladder.prices.levelAt(price) };
    let ahead = 0;
    for (const { size, simulated } of this.offersAt(level)) {
      if (simulated === working) break;
      ahead += size;
    }
    return exact(ahead);
  }
}

import { UNLISTED } from '../../../platform/book/book-side.ts';
import type { Book, BookLevel, BookOrder } from '../../../platform/book/book.ts';
import { checkSide, quartileOf, weightedAverageOf } from '../../../platform/book/statistics.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Side, Trade } from '../../../platform/model/market.ts';
import type { MergedQueue } from './merged-queue.ts';

/** What has happened in a symbol's simulated market. */
export interface Tally {
  lastTrade: Trade | undefined;
  tradedVolume: number;
  /** The simulated ones. */
  ordersPlaced: number;
}

/** The merged queues as strategies read them. */
export class SimulatedBook implements Book {
  readonly symbol: string;
  readonly #queue: MergedQueue;
  readonly #tally: Tally;

  constructor(queue: MergedQueue, tally: Tally) {
    this.symbol = queue.symbol;
    this.#queue = queue;
    this.#tally = tally;
  }

  get bestBid(): number | undefined {
    return this.levels('buy', 1).at(0)?.price;
  }

  get bestAsk(): number | undefined {
    return this.levels('sell', 1).at(0)?.price;
  }

  get lastPrice(): number | undefined {
    return this.#tally.lastTrade?.price;
  }

  get lastTrade(): Trade | undefined {
    return this.#tally.lastTrade;
  }

  get tradedVolume(): number {
    return this.#tally.tradedVolume;
  }

  get ordersPlaced(): number {
    return this.#queue.real.ordersPlaced + this.#tally.ordersPlaced;
  }

  levels(side: Side, count = Infinity): BookLevel[] {
    const queue = this.#queue;
    const result: BookLevel[] = [];
    for (const { price, real, simulated } of queue.levels(checkSide(side))) {
      if (!(result.length < count)) break;
      const size = exact((real ? queue.taken.leftAt(real) : 0) + (simulated?.size ?? 0));
      if (size > 0) result.push({ price, size });
    }
    return result;
  }

  orders(side: Side, count = Infinity): BookOrder[] {
    const queue = this.#queue;
    const result: BookOrder[] = [];
    for (const level of queue.levels(checkSide(side))) {
      for (const { price, size, real, simulated } of queue.offersAt(level)) {
        if (!(result.length < count)) return result;
        const id = real ? real.id : simulated.order.orderId;
        result.push(id === UNLISTED ? { price, size } : { price, size, id });
      }
    }
    return result;
  }

  orderCount(side: Side): number {
    return this.orders(side).length;
  }

  volume(side?: Side): number {
    return side === undefined ? exact(this.volume('buy') + this.volume('sell')) : volumeOf(this.levels(side));
  }

  quartile(side: Side, quarters: number): number {
    const levels = this.levels(side);
    return quartileOf({ volume: volumeOf(levels), atDepth: (depth) => levels.at(depth) }, quarters);
  }

  weightedAverage(): number {
    return weightedAverageOf(this.levels('buy'), this.levels('sell'));
  }
}

function volumeOf(levels: readonly BookLevel[]): number {
  return exact(levels.reduce((sum, { size }) => sum + size, 0));
}

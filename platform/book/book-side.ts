import { exact } from '../model/decimal.ts';
import type { Side } from '../model/market.ts';

/** The `id` and `arrival` of size that the feed never added as an order. It stands ahead of all others. */
export const UNLISTED = -1;

/** Up to this many levels are quicker to move by hand than with `splice`. */
const NEAR_LEVELS = 16;

export class RestingOrder {
  previous: RestingOrder | undefined = undefined;
  next: RestingOrder | undefined = undefined;
  /** The `OrderIndex` chains through this. */
  sameBucket: RestingOrder | undefined = undefined;

  constructor(
    readonly id: number,
    /** Counts up through the book's orders. */
    readonly arrival: number,
    readonly level: Level,
    public size: number,
  ) {}
}

/** The queue at one price. */
export class Level {
  size = 0;
  first: RestingOrder | undefined = undefined;
  last: RestingOrder | undefined = undefined;

  constructor(
    readonly side: Side,
    readonly price: number,
  ) {}
}

/** One side of a book. Sizes change only through it, so its totals stay right. */
export class BookSide {
  /** Worst first: most changes are near the best price, where the array is cheap to change. */
  readonly levels: Level[] = [];
  volume = 0;
  orderCount = 0;
  /** Prices times this sign rise toward the best. */
  private readonly sign: number;

  constructor(readonly side: Side) {
    this.sign = side === 'buy' ? 1 : -1;
  }

  get best(): Level | undefined {
    return this.levels.length > 0 ? this.levels[this.levels.length - 1] : undefined;
  }

  levelAt(price: number): Level | undefined {
    const index = this.indexFor(price);
    return index < this.levels.length && this.levels[index].price === price ? this.levels[index] : undefined;
  }

  /** Puts an order at the back of its price's queue, or unlisted size at the front. */
  insert(id: number, arrival: number, price: number, size: number): RestingOrder {
    const level = this.openLevel(price);
    const order = new RestingOrder(id, arrival, level, 0);
    if (level.first === undefined) level.first = level.last = order;
    else if (id === UNLISTED) {
      order.next = level.first;
      level.first = level.first.previous = order;
    } else {
      order.previous = level.last;
      level.last = level.last!.next = order;
    }
    this.orderCount++;
    this.resize(order, size);
    return order;
  }

  /** A size of 0 takes the order out. */
  resize(order: RestingOrder, size: number): void {
    const { level } = order;
    const change = size - order.size;
    order.size = size;
    level.size = exact(level.size + change);
    this.volume = exact(this.volume + change);
    if (size > 0) return;

    const { previous, next } = order;
    if (previous === undefined) level.first = next;
    else previous.next = next;
    if (next === undefined) level.last = previous;
    else next.previous = previous;
    order.previous = order.next = undefined;
    if (--this.orderCount === 0) this.volume = 0;
    if (level.first === undefined) this.closeLevel(level);
  }

  private openLevel(price: number): Level {
    const { levels } = this;
    const index = this.indexFor(price);
    if (index < levels.length && levels[index].price === price) return levels[index];
    const level = new Level(this.side, price);
    if (levels.length - index > NEAR_LEVELS) levels.splice(index, 0, level);
    else {
      levels.push(level);
      for (let to = levels.length - 1; to > index; to--) levels[to] = levels[to - 1];
      levels[index] = level;
    }
    return level;
  }

  private closeLevel(level: Level): void {
    const { levels } = this;
    level.size = 0;
    let index = levels.length - 1;
    while (levels[index] !== level) index--;
    if (levels.length - index > NEAR_LEVELS) levels.splice(index, 1);
    else {
      for (let to = index; to < levels.length - 1; to++) levels[to] = levels[to + 1];
      levels.pop();
    }
  }

  /** Where `price` stands or would stand: a gallop down from the best, then a bisection. */
  private indexFor(price: number): number {
    const { levels, sign } = this;
    const key = price * sign;
    let high = levels.length;
    let low = high - 1;
    for (let step = 2; low >= 0 && levels[low].price * sign >= key; step *= 2) {
      high = low;
      low -= step;
    }
    low = Math.max(low + 1, 0);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (levels[middle].price * sign < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

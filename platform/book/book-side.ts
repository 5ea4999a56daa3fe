import { exact } from '../model/decimal.ts';
import type { Side } from '../model/market.ts';
import { SortedKeys } from './sorted-keys.ts';

/** The `id` and `arrival` of size that the feed never added as an order. It stands ahead of all others. */
export const UNLISTED = -1;

/** What one simulator has taken of a real order, and the next simulator's note. The book itself never reads it. */
export interface Take {
  readonly by: object;
  amount: number;
  readonly next: Take | undefined;
}

export class RestingOrder {
  previous: RestingOrder | undefined = undefined;
  next: RestingOrder | undefined = undefined;
  /** The `OrderIndex` chains through this. */
  sameBucket: RestingOrder | undefined = undefined;
  takes: Take | undefined = undefined;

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
  hasTakes = false;

  constructor(
    readonly side: Side,
    readonly price: number,
  ) {}
}

/** One side of a book. Sizes change only through it, so its totals stay right. */
export class BookSide {
  best: Level | undefined = undefined;
  volume = 0;
  orderCount = 0;
  private readonly sorted = new SortedKeys<Level>();
  /** Prices times this sign rise toward the best. */
  private readonly sign: number;

  constructor(readonly side: Side) {
    this.sign = side === 'buy' ? 1 : -1;
  }

  /** A copy, worst first. */
  get levels(): Level[] {
    const { count } = this.sorted;
    return Array.from({ length: count }, (_, index) => this.atDepth(count - 1 - index)!);
  }

  /** The best level is at depth 0. */
  atDepth(depth: number): Level | undefined {
    return this.sorted.atDepth(depth);
  }

  levelAt(price: number): Level | undefined {
    const key = price * this.sign;
    return this.sorted.find(this.sorted.indexFor(key), key);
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
    const { sorted } = this;
    const key = price * this.sign;
    const index = sorted.indexFor(key);
    const known = sorted.find(index, key);
    if (known !== undefined) return known;
    const level = new Level(this.side, price);
    if (index === sorted.count) this.best = level;
    sorted.insert(index, key, level);
    return level;
  }

  private closeLevel(level: Level): void {
    const { sorted } = this;
    level.size = 0;
    sorted.remove(sorted.indexFor(level.price * this.sign));
    if (level === this.best) this.best = sorted.atDepth(0);
  }
}

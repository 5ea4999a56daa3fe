import type { RestingOrder } from './book-side.ts';

const FIRST_BITS = 4;
const WORD = 2 ** 32;
/** 2³² over the golden ratio, which spreads ids that count up in any step. */
const SPREAD = 0x9e3779b1;

/**
 * Orders by id. It chains through the orders themselves, since a `Map` boxes large ids
 * and is rebuilt again and again when nearly every entry is soon deleted.
 */
export class OrderIndex {
  private buckets = emptyBuckets(2 ** FIRST_BITS);
  private shift = 32 - FIRST_BITS;
  private size = 0;

  find(id: number): RestingOrder | undefined {
    let order = this.buckets[this.bucketOf(id)];
    while (order !== undefined && order.id !== id) order = order.sameBucket;
    return order;
  }

  add(order: RestingOrder): void {
    if (++this.size * 2 > this.buckets.length) this.grow();
    this.link(order);
  }

  /** Size without an id is not in the index, and is left alone. */
  delete(order: RestingOrder): void {
    const bucket = this.bucketOf(order.id);
    let before = this.buckets[bucket];
    if (before === order) this.buckets[bucket] = order.sameBucket;
    else {
      while (before !== undefined && before.sameBucket !== order) before = before.sameBucket;
      if (before === undefined) return;
      before.sameBucket = order.sameBucket;
    }
    order.sameBucket = undefined;
    this.size--;
  }

  private bucketOf(id: number): number {
    return Math.imul((id | 0) ^ Math.imul((id / WORD) | 0, SPREAD), SPREAD) >>> this.shift;
  }

  private link(order: RestingOrder): void {
    const bucket = this.bucketOf(order.id);
    order.sameBucket = this.buckets[bucket];
    this.buckets[bucket] = order;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = emptyBuckets(old.length * 2);
    this.shift--;
    for (let order of old) {
      while (order !== undefined) {
        const next = order.sameBucket;
        this.link(order);
        order = next;
      }
    }
  }
}

function emptyBuckets(length: number): (RestingOrder | undefined)[] {
  return Array.from({ length }, () => undefined);
}

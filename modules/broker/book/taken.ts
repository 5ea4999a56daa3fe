import type { Level, RestingOrder } from '../../../platform/book/book-side.ts';
import { exact } from '../../../platform/model/decimal.ts';

/** What simulated orders have taken from real ones. An entry goes when the real book lets go of its order. */
export class Taken {
  isEmpty = true;
  private readonly amounts = new WeakMap<RestingOrder, number>();
  private readonly levels = new WeakSet<Level>();

  add(order: RestingOrder, amount: number): void {
    this.amounts.set(order, exact((this.amounts.get(order) ?? 0) + amount));
    this.levels.add(order.level);
    this.isEmpty = false;
  }

  /** Puts all of a level on offer again. */
  forget(level: Level | undefined): void {
    if (level === undefined || !this.levels.delete(level)) return;
    for (let order = level.first; order !== undefined; order = order.next) this.amounts.delete(order);
  }

  leftOf(order: RestingOrder): number {
    return Math.max(0, exact(order.size - (this.amounts.get(order) ?? 0)));
  }

  leftAt(level: Level): number {
    if (!this.levels.has(level)) return level.size;
    let left = 0;
    for (let order = level.first; order !== undefined; order = order.next) left += this.leftOf(order);
    return exact(left);
  }
}

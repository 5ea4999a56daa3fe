import type { Level, RestingOrder, Take } from '../../../platform/book/book-side.ts';
import { exact } from '../../../platform/model/decimal.ts';

/** What one simulator's orders have taken from real ones. It is noted on the real order, and so goes with that. */
export class Taken {
  isEmpty = true;

  add(order: RestingOrder, amount: number): void {
    const take = this.takeOf(order);
    if (take === undefined) order.takes = { by: this, amount, next: order.takes };
    else take.amount = exact(take.amount + amount);
    order.level.hasTakes = true;
    this.isEmpty = false;
  }

  /** Puts all of a level on offer again. */
  forget(level: Level | undefined): void {
    for (let order = level?.hasTakes ? level.first : undefined; order !== undefined; order = order.next) {
      const take = this.takeOf(order);
      if (take !== undefined) take.amount = 0;
    }
  }

  leftOf(order: RestingOrder): number {
    return Math.max(0, exact(order.size - (this.takeOf(order)?.amount ?? 0)));
  }

  leftAt(level: Level): number {
    if (!level.hasTakes) return level.size;
    let left = 0;
    for (let order = level.first; order !== undefined; order = order.next) left += this.leftOf(order);
    return exact(left);
  }

  private takeOf(order: RestingOrder): Take | undefined {
    let take = order.takes;
    while (take !== undefined && take.by !== this) take = take.next;
    return take;
  }
}

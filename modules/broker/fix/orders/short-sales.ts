import { exact } from '../../../../platform/model/decimal.ts';
import type { Account } from '../../../../platform/trading/account.ts';
import type { VenueOrder, VenueOrders } from './venue-orders.ts';

/** Tells which sales are short. All strategies count together, since the venue sees one account. */
export class ShortSales {
  constructor(
    private readonly orders: VenueOrders,
    private readonly accounts: readonly Account[],
  ) {}

  /** Whether the sale, at this quantity, is for more than is held and not promised to other sales. */
  isShort(sale: VenueOrder, quantity: number): boolean {
    const { symbol, side } = sale.order;
    if (side !== 'sell') return false;
    let free = 0;
    for (const { holdings } of this.accounts) free += holdings.get(symbol)?.quantity ?? 0;
    if (free <= 0) return true;
    for (const other of this.orders.working.values()) {
      if (other !== sale && other.order.symbol === symbol && other.order.side === 'sell') free -= promised(other);
    }
    return exact(quantity - sale.filled) > exact(free);
  }
}

/** A sale that is marked short takes from the position when it fills, like any other. */
function promised({ order, changes, filled }: VenueOrder): number {
  const asked = changes.map(({ request }) => (request.type === 'orderReplace' ? request.quantity : 0));
  return Math.max(order.quantity, ...asked) - filled;
}

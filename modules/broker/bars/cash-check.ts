import { exact } from '../../../platform/model/decimal.ts';
import { grouped } from '../../../platform/text/format.ts';
import { closingPart } from '../../../platform/trading/holding.ts';
import type { BarOrder } from './bar-order.ts';

/** Why an order is rejected; undefined if the cash is enough. */
export function shortfall(needed: number, held: number): string | undefined {
  if (needed <= held || exact(held - needed) >= 0) return undefined;
  return `not enough cash: ${grouped(needed, 2)} is needed and ${grouped(held, 2)} is held`;
}

/** Tries the orders that are new on a bar, in turn, against a running copy of the cash and the positions. */
export class CashCheck {
  constructor(
    orders: readonly BarOrder[],
    private cash: number,
    private readonly cheatsOnOpen: boolean,
  ) {
    for (const { listing } of orders) listing.trialQuantity = listing.holding.quantity;
  }

  /** Gives the reason to reject the order, or else counts it against those that follow. */
  try(working: BarOrder): string | undefined {
    const { listing, order } = working;
    const { holding } = listing;
    const price = this.trialPrice(working);
    // With no price yet, the check at the fill has to do.
    if (Number.isNaN(price)) return undefined;
    const position = listing.trialQuantity;
    const quantity = working.sign * order.quantity;
    const closed = closingPart(position, quantity);
    const commission = listing.costs.commission(order.side, order.quantity, price, true);
    const needed = holding.cost(quantity - closed, price) - holding.cost(-closed, price) + commission;
    const reason = shortfall(needed, this.cash);
    if (reason !== undefined) return reason;
    this.cash -= needed;
    listing.trialQuantity = exact(position + quantity);
    return undefined;
  }

  private trialPrice({ order, stop, limit, placedPrice, listing }: BarOrder): number {
    if (!Number.isNaN(stop)) return stop;
    if (order.orderType === 'limit') return limit;
    return this.cheatsOnOpen && order.orderType === 'market' ? (listing.fresh?.open ?? placedPrice) : placedPrice;
  }
}

import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { Scheme } from './scheme.ts';

/** How many changes of a position `quantityAsOf` can look back over, at least. */
export const POSITION_HISTORY = 10_000;

/** The part of a fill that closes a position; it has the fill's sign. */
export function closingPart(position: number, quantity: number): number {
  if (position * quantity >= 0) return 0;
  return Math.abs(quantity) < Math.abs(position) ? quantity : -position;
}

/** An account's position in one symbol, and what it does to cash. Quantities are negative when short. */
export class Holding {
  quantity = 0;
  averagePrice = 0;
  /** The price to which a future has been settled in cash. */
  settledPrice = 0;
  lastFillPrice = 0;
  /** The cash that one unit has tied up; negative where a short sale has brought cash in. */
  private unitCost = 0;
  private times: Time[] = [-Infinity];
  private quantities: number[] = [0];

  constructor(
    readonly symbol: string,
    readonly scheme: Scheme,
    /** Selling a stock short brings cash in, rather than tying it up. */
    private readonly shortCash: boolean,
  ) {}

  /** The cash that holding `quantity` from `price` ties up. */
  cost(quantity: number, price: number): number {
    const { scheme } = this;
    if (quantity === 0) return 0;
    if (!scheme.stockLike) return (Math.abs(quantity) * scheme.margin(price)) / scheme.leverage;
    if (quantity < 0 && this.shortCash) return quantity * price;
    return (Math.abs(quantity) * price) / scheme.leverage;
  }

  /** The cash that a fill brings which only closes. */
  proceeds(closed: number, price: number): number {
    const since = this.scheme.stockLike ? this.averagePrice : this.settledPrice;
    return Math.abs(closed) * this.unitCost - closed * (price - since) * this.scheme.mult;
  }

  /** Books a fill, and gives the change in cash, before commission. */
  fill(quantity: number, price: number, time: Time): number {
    const closed = closingPart(this.quantity, quantity);
    const opened = exact(quantity - closed);
    const kept = exact(this.quantity + closed);
    const cost = this.cost(opened, price);
    const cash = this.proceeds(closed, price) - cost;

    this.quantity = exact(kept + opened);
    if (opened !== 0) {
      this.unitCost = (Math.abs(kept) * this.unitCost + cost) / Math.abs(this.quantity);
      this.averagePrice = (kept * this.averagePrice + opened * price) / this.quantity;
      this.settledPrice = (kept * this.settledPrice + opened * price) / this.quantity;
    } else if (kept === 0) this.averagePrice = 0;
    this.lastFillPrice = price;
    this.remember(time);
    return cash;
  }

  /** Settles a future, never a stock, to `price`, and gives the change in cash. */
  settle(price: number): number {
    const cash = this.quantity * (price - this.settledPrice) * this.scheme.mult;
    this.settledPrice = price;
    return cash;
  }

  /** What it adds to the account's value. */
  value(price: number): number {
    const { quantity, scheme } = this;
    const since = scheme.stockLike ? this.averagePrice : this.settledPrice;
    return Math.abs(quantity) * this.unitCost + quantity * (price - since) * scheme.mult;
  }

  /** Undefined for a time before the history that is kept. */
  quantityAsOf(time: Time): number | undefined {
    return this.quantities[this.times.findLastIndex((changed) => changed <= time)];
  }

  private remember(time: Time): void {
    this.times.push(time);
    this.quantities.push(this.quantity);
    if (this.times.length < 2 * POSITION_HISTORY) return;
    this.times = this.times.slice(POSITION_HISTORY);
    this.quantities = this.quantities.slice(POSITION_HISTORY);
  }
}

import { DAY_MS } from '../../../platform/files/zones.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import type { Order } from '../../../platform/model/orders.ts';
import type { Account } from '../../../platform/trading/account.ts';
import { WorkingOrder } from '../../../platform/trading/order-ledger.ts';
import type { Listing } from './listing.ts';

const hasSameStop = (a: Order, b: Order): boolean =>
  a.stopPrice === b.stopPrice && a.trailAmount === b.trailAmount && a.trailPercent === b.trailPercent;

/** An order at the bar broker. */
export class BarOrder extends WorkingOrder {
  /** 1 for a buy, -1 for a sell: prices times this compare as a buyer's do. */
  readonly sign: number;
  /** No price from before this time may fill it. */
  since: Time = 0;
  /** It was sent at the open of the bar of that time, under `coo`. */
  isAtOpen = false;
  /** The last price when it was placed; NaN if there was none. */
  placedPrice = NaN;
  /** NaN for an order without one, and for a trailing stop that has seen no price yet. */
  stop = NaN;
  isTriggered = false;
  /** The last bar that it was tried on. */
  triedOn: Bar | undefined;
  private placedAs: Order | undefined;

  constructor(
    order: Order,
    account: Account,
    readonly listing: Listing,
  ) {
    super(order, account);
    this.sign = order.side === 'buy' ? 1 : -1;
  }

  /** NaN for an order without one. */
  get limit(): number {
    const { orderType, price, limitOffset } = this.order;
    if (orderType !== 'stopTrailLimit') return price ?? NaN;
    return limitOffset === undefined && price !== undefined ? price : exact(this.stop + this.sign * (limitOffset ?? 0));
  }

  /** When it arrives, and again when it is replaced. */
  place(time: Time, atOpen: boolean): void {
    const { fresh, last } = this.listing;
    this.since = time;
    this.isAtOpen = atOpen;
    this.placedPrice = (atOpen ? fresh?.open : undefined) ?? last?.close ?? NaN;
    const { order, placedAs } = this;
    this.placedAs = order;
    // A trailing stop must not fall back because its quantity is changed.
    if (this.isTriggered || (placedAs !== undefined && hasSameStop(order, placedAs))) return;
    this.stop = order.stopPrice ?? NaN;
    if (Number.isNaN(this.stop)) this.trail(this.placedPrice);
  }

  /** Moves a trailing stop after the price, never away from it. */
  trail(price: number): void {
    const { orderType, trailAmount, trailPercent = 0 } = this.order;
    if (this.isTriggered || (orderType !== 'stopTrail' && orderType !== 'stopTrailLimit')) return;
    const stop = exact(price + this.sign * (trailAmount ?? Math.abs(price) * trailPercent));
    if (!(this.sign * stop >= this.sign * this.stop)) this.stop = stop;
  }

  hasExpiredBy(bar: Bar): boolean {
    const { listing, triedOn } = this;
    const { orderType, validUntil = Infinity, timeInForce, time } = this.order;
    if (orderType === 'market') return false;
    if (validUntil < bar.time) return true;
    if (timeInForce !== 'day') return false;
    // On daily bars the day on which it was placed is over, so it gets the next.
    if (listing.isDaily(bar)) return triedOn !== undefined;
    return listing.dayOf(bar) > Math.floor(listing.local(time) / DAY_MS);
  }
}

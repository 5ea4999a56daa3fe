import { DAY_MS } from '../../../platform/files/zones.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Bar } from '../../../platform/model/market.ts';
import type { BarOrder } from './bar-order.ts';
import type { Options } from './options.ts';

/** The bar's worst and best price for an order. */
const worst = ({ sign }: BarOrder, bar: Bar): number => (sign > 0 ? bar.high : bar.low);
const best = ({ sign }: BarOrder, bar: Bar): number => (sign > 0 ? bar.low : bar.high);
/** Whether `price` is at or above `level` for a buy, and at or below it for a sell. */
const reaches = ({ sign }: BarOrder, price: number, level: number): boolean => sign * price >= sign * level;

/** At what price an order fills on a bar. NaN means that it does not. */
export class Prices {
  constructor(private readonly options: Options) {}

  /** For all types but `close`. It notes the triggering of a stop-limit order. */
  of(working: BarOrder, bar: Bar): number {
    switch (working.order.orderType) {
      case 'limit':
        return this.limit(working, bar);
      case 'stop':
      case 'stopTrail':
        return this.stop(working, bar);
      case 'stopLimit':
      case 'stopTrailLimit':
        return this.stopLimit(working, bar);
      default:
        return this.atOpen(working, this.cheatsOnClose(working) ? working.placedPrice : bar.open, worst(working, bar));
    }
  }

  cheatsOnClose({ order, isAtOpen, placedPrice }: BarOrder): boolean {
    return this.options.coc && order.orderType === 'market' && !isAtOpen && !Number.isNaN(placedPrice);
  }

  /** Whether the open alone would fill it, which is all that an `ioc` or `fok` order gets. */
  fillsAtOpen(working: BarOrder, { open }: Bar): boolean {
    const { stop, limit } = working;
    return (
      (Number.isNaN(stop) || reaches(working, open, stop)) && (Number.isNaN(limit) || reaches(working, limit, open))
    );
  }

  /** The bar whose close fills a `close` order now: this one, or the one before if that turns out to have ended a session. */
  closingBar({ listing, triedOn }: BarOrder, bar: Bar): Bar | undefined {
    if (listing.isDaily(bar)) return bar;
    const { sessionEnd, eosBar } = this.options;
    const sessions = ({ time }: Bar): number => (listing.local(time) - sessionEnd) / DAY_MS;
    if (eosBar && Number.isInteger(sessions(bar))) return bar;
    if (triedOn === undefined || (eosBar && Number.isInteger(sessions(triedOn)))) return undefined;
    return Math.ceil(sessions(bar)) > Math.ceil(sessions(triedOn)) ? triedOn : undefined;
  }

  private limit(working: BarOrder, bar: Bar): number {
    const { limit } = working;
    if (reaches(working, limit, bar.open))
      return this.atOpen(working, bar.open, working.sign > 0 ? Math.min(bar.high, limit) : limit);
    return reaches(working, limit, best(working, bar)) ? limit : NaN;
  }

  private stop(working: BarOrder, bar: Bar): number {
    const cap = worst(working, bar);
    if (reaches(working, bar.open, working.stop)) return this.atOpen(working, bar.open, cap);
    return reaches(working, cap, working.stop) ? this.slipped(working, working.stop, cap) : NaN;
  }

  private stopLimit(working: BarOrder, bar: Bar): number {
    const { stop, limit } = working;
    working.isTriggered ||= reaches(working, bar.open, stop);
    if (working.isTriggered) return this.limit(working, bar);
    if (!reaches(working, worst(working, bar), stop)) return NaN;
    working.isTriggered = true;
    if (reaches(working, limit, stop)) return this.slipped(working, stop, worst(working, bar));
    // Only a bar that turned back shows that the limit was passed after the stop.
    const turnedBack = working.sign > 0 ? bar.open > bar.close : bar.open <= bar.close;
    return turnedBack && reaches(working, limit, bar.close) ? limit : NaN;
  }

  private atOpen(working: BarOrder, price: number, cap: number): number {
    return this.options.slipOpen ? this.slipped(working, price, cap) : price;
  }

  private slipped(working: BarOrder, price: number, cap: number): number {
    const { slipPerc, slipFixed, slipMatch, slipLimit, slipOut } = this.options;
    const slip = slipPerc > 0 ? Math.abs(price) * slipPerc : slipFixed;
    if (slip === 0) return price;
    const moved = exact(price + working.sign * slip);
    if (reaches(working, cap, moved)) return moved;
    if (!slipMatch && !(slipLimit && !Number.isNaN(working.limit))) return NaN;
    return slipOut ? moved : cap;
  }
}

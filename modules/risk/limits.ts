import { option, type OptionValues } from '../../platform/container/option.ts';
import { exact } from '../../platform/model/decimal.ts';
import type { Time } from '../../platform/model/market.ts';
import type { Order } from '../../platform/model/orders.ts';
import { grouped } from '../../platform/text/format.ts';
import type { Exposure } from './exposure.ts';

const MAX_RATE = 1_000_000;
const SECOND_MS = 1000;

export const limitOptions = {
  maxOrderQuantity: option.number({ min: 0 }).optional(),
  maxOrderValue: option.number({ min: 0 }).optional(),
  maxPosition: option.number({ min: 0 }).optional(),
  maxOrdersPerSecond: option.number({ min: 1, max: MAX_RATE, integer: true }).optional(),
  /** A fraction. Someone who writes 5 for 5% must not get a band that stops nothing. */
  priceBand: option.number({ above: 0, max: 1 }).optional(),
  maxLoss: option.number({ above: 0 }).optional(),
};

/** What the checks need to know of the world. */
export interface Facts {
  position(symbol: string): number;
  marketPrice(symbol: string): number | undefined;
  /** What a point of price is worth for one unit of the order. */
  multiplier(order: Order): number;
}

/** The limits on single orders. One that cannot be checked, for want of a price, counts as broken. */
export class Limits {
  /** When the last `maxOrdersPerSecond` orders passed, as a ring. */
  private readonly passedAt: Time[] = [];
  private oldest = 0;

  constructor(
    private readonly limits: OptionValues<typeof limitOptions>,
    private readonly exposure: Exposure,
    private readonly facts: Facts,
  ) {}

  /** Gives the limit that an order breaks, with the figures. If it breaks none, it counts toward the rate. */
  admit(order: Order, now: Time): string | undefined {
    return this.quantity(order) ?? this.band(order) ?? this.value(order) ?? this.position(order) ?? this.rate(now);
  }

  private quantity({ quantity }: Order): string | undefined {
    const { maxOrderQuantity: most } = this.limits;
    if (most === undefined || quantity <= most) return undefined;
    return `maxOrderQuantity is ${grouped(most)}, and the order is for ${grouped(quantity)}`;
  }

  private band({ symbol, price, stopPrice, orderType }: Order): string | undefined {
    const { priceBand } = this.limits;
    if (priceBand === undefined || price === undefined) return undefined;
    // A stop's limit comes into force only when the market is at the stop.
    const isStop = orderType === 'stopLimit';
    const centre = isStop ? stopPrice : this.facts.marketPrice(symbol);
    if (centre === undefined) return `priceBand cannot be checked: ${symbol} has no price yet`;
    const width = Math.abs(centre) * priceBand;
    const [low, high] = [exact(centre - width), exact(centre + width)];
    if (price >= low && price <= high) return undefined;
    const band = `${grouped(low)} to ${grouped(high)} around the ${isStop ? 'stop' : 'market'} at ${grouped(centre)}`;
    return `priceBand allows ${band}, and the order's price is ${grouped(price)}`;
  }

  private value(order: Order): string | undefined {
    const { maxOrderValue: most } = this.limits;
    if (most === undefined) return undefined;
    const price = this.highestPrice(order);
    if (price === undefined) return `maxOrderValue cannot be checked: ${order.symbol} has no price yet`;
    const value = exact(order.quantity * price * this.facts.multiplier(order));
    if (value <= most) return undefined;
    return `maxOrderValue is ${grouped(most)}, and ${grouped(order.quantity)} at ${grouped(price)} is worth ${grouped(value)}`;
  }

  /** Only a buy's limit caps its price: a sale at a limit of 0.01 still trades at the market's. */
  private highestPrice({ symbol, side, orderType, price, stopPrice }: Order): number | undefined {
    if (side === 'buy' && (orderType === 'limit' || orderType === 'stopLimit')) return Math.abs(price!);
    const market = this.facts.marketPrice(symbol) ?? stopPrice;
    return market === undefined ? undefined : Math.max(...[market, price ?? 0, stopPrice ?? 0].map(Math.abs));
  }

  private position(order: Order): string | undefined {
    const { maxPosition: most } = this.limits;
    if (most === undefined) return undefined;
    const { symbol, side } = order;
    const sign = side === 'buy' ? 1 : -1;
    const held = this.facts.position(symbol);
    const working = this.exposure.working(symbol, side);
    const added = this.exposure.addedBy(order);
    const reach = exact(held + sign * (working + added));
    if (added === 0 || sign * reach <= most) return undefined;
    const parts = `${grouped(held)} held, ${grouped(working)} working to ${side} and ${grouped(added)} more`;
    return `maxPosition is ${grouped(most)}, and ${symbol} could reach ${grouped(reach)}: ${parts}`;
  }

  private rate(now: Time): string | undefined {
    const { maxOrdersPerSecond: most } = this.limits;
    if (most === undefined) return undefined;
    const age = now - (this.passedAt[this.oldest] ?? -Infinity);
    // An age below 0 means that the clock has been set back to a feed's time.
    if (age >= 0 && age < SECOND_MS)
      return `maxOrdersPerSecond is ${grouped(most)}, and as many passed in the last ${Math.ceil(age)} ms`;
    this.passedAt[this.oldest] = now;
    this.oldest = (this.oldest + 1) % most;
    return undefined;
  }
}

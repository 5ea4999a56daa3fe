import { exact } from '../../../platform/model/decimal.ts';
import { opposite, type Side } from '../../../platform/model/market.ts';
import { Ladder } from './ladder.ts';
import type { SimulatedOrder } from './simulated-order.ts';

const signOf = (side: Side): number => (side === 'buy' ? 1 : -1);

/** The price past which an order will not trade, if it has one. */
export function limitOf({ order, trailedStop }: SimulatedOrder): number | undefined {
  const { orderType, price, limitOffset, side } = order;
  if (orderType === 'limit' || orderType === 'stopLimit') return price;
  if (orderType !== 'stopTrailLimit') return undefined;
  if (limitOffset === undefined && price !== undefined) return price;
  return exact(trailedStop! + signOf(side) * (limitOffset ?? 0));
}

/** One side's stop orders, which wait for a real trade. A trade costs nothing for those that it leaves as they are. */
export class Stops {
  private readonly sign: number;
  /** A rising price meets the lowest buy stop first. */
  private readonly byStop: Ladder;
  /** The trailing stops, led by the one whose peak is the first to be beaten. */
  private readonly byPeak: Ladder;

  constructor(side: Side) {
    this.sign = signOf(side);
    this.byStop = new Ladder(opposite(side));
    this.byPeak = new Ladder(side);
  }

  add(working: SimulatedOrder, lastPrice: number | undefined): void {
    const { orderType, stopPrice } = working.order;
    if (!orderType.startsWith('stopTrail')) return this.byStop.add(working, stopPrice!);
    // With no price yet the stop is out of reach, and the first trade brings it in.
    this.trail(working, working.peak ?? lastPrice ?? this.sign * Infinity);
  }

  remove(working: SimulatedOrder): void {
    this.byStop.remove(working);
    this.byPeak.remove(working);
  }

  /** Moves the orders that a trade at `price` sets off to `triggered`. */
  onTrade(price: number, triggered: SimulatedOrder[]): void {
    const { byStop, byPeak } = this;
    while (byStop.reaches(price)) {
      const working = byStop.first;
      this.remove(working);
      working.isTriggered = true;
      triggered.push(working);
    }
    while (byPeak.passes(price)) {
      const working = byPeak.first;
      this.remove(working);
      this.trail(working, price);
    }
  }

  private trail(working: SimulatedOrder, peak: number): void {
    const { sign } = this;
    const { trailAmount, trailPercent, stopPrice = sign * Infinity } = working.order;
    const trailed = Number.isFinite(peak) ? exact(peak + sign * (trailAmount ?? Math.abs(peak) * trailPercent!)) : peak;
    working.peak = peak;
    working.trailedStop = sign * Math.min(sign * trailed, sign * stopPrice);
    this.byStop.add(working, working.trailedStop);
    this.byPeak.add(working, peak);
  }
}

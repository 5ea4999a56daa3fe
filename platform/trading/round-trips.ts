import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { Order, RoundTrip } from '../model/orders.ts';
import { closingPart } from './holding.ts';

type Owner = Pick<Order, 'source' | 'symbol' | 'tradeId'>;

interface OpenTrip {
  readonly owner: Owner;
  readonly openTime: Time;
  readonly isLong: boolean;
  quantity: number;
  mostHeld: number;
  entryPrice: number;
  grossPnl: number;
  costs: number;
}

/** Follows each strategy's positions from flat to flat, by symbol and trade id. */
export class RoundTrips {
  private readonly open = new Map<string, OpenTrip>();

  /** `quantity` is negative for a sale. A fill that reverses a position closes one trip and opens the next. */
  fill(owner: Owner, quantity: number, price: number, costs: number, mult: number, time: Time): RoundTrip[] {
    const key = `${owner.source} ${owner.tradeId ?? 0} ${owner.symbol}`;
    const events: RoundTrip[] = [];
    let trip = this.open.get(key);
    let left = quantity;
    if (trip !== undefined && trip.quantity * quantity < 0) {
      const closed = closingPart(trip.quantity, quantity);
      trip.grossPnl -= closed * (price - trip.entryPrice) * mult;
      trip.costs += (costs * closed) / quantity;
      trip.quantity = exact(trip.quantity + closed);
      left = exact(quantity - closed);
      if (trip.quantity === 0) {
        events.push(describe(trip, time));
        this.open.delete(key);
        trip = undefined;
      }
    }
    if (left === 0) return events;

    const isNew = trip === undefined;
    trip ??= {
      owner,
      openTime: time,
      isLong: left > 0,
      quantity: 0,
      mostHeld: 0,
      entryPrice: 0,
      grossPnl: 0,
      costs: 0,
    };
    trip.entryPrice = (trip.quantity * trip.entryPrice + left * price) / (trip.quantity + left);
    trip.quantity = exact(trip.quantity + left);
    trip.mostHeld = Math.max(trip.mostHeld, Math.abs(trip.quantity));
    trip.costs += (costs * left) / quantity;
    this.open.set(key, trip);
    return isNew ? [...events, describe(trip, time)] : events;
  }

  /** Shares a cost of holding `symbol`, such as interest, among its open trips by size. */
  charge(symbol: string, amount: number): void {
    const trips = [...this.open.values()].filter(({ owner }) => owner.symbol === symbol);
    const held = trips.reduce((sum, { quantity }) => sum + Math.abs(quantity), 0);
    for (const trip of trips) trip.costs += (amount * Math.abs(trip.quantity)) / held;
  }
}

function describe(trip: OpenTrip, time: Time): RoundTrip {
  return {
    type: 'roundTrip',
    time,
    symbol: trip.owner.symbol,
    status: trip.quantity === 0 ? 'closed' : 'open',
    side: trip.isLong ? 'buy' : 'sell',
    quantity: trip.mostHeld,
    openTime: trip.openTime,
    entryPrice: exact(trip.entryPrice),
    grossPnl: exact(trip.grossPnl),
    netPnl: exact(trip.grossPnl - trip.costs),
    tradeId: trip.owner.tradeId ?? 0,
    source: trip.owner.source,
  };
}

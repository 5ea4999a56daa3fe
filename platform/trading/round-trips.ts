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

const NONE: readonly RoundTrip[] = [];

function mapIn<Key, Value>(maps: Map<string, Map<Key, Value>>, name: string): Map<Key, Value> {
  let map = maps.get(name);
  if (map === undefined) maps.set(name, (map = new Map()));
  return map;
}

/** Follows each strategy's positions from flat to flat, by symbol and trade id. */
export class RoundTrips {
  /** By symbol, then strategy, then trade id. */
  private readonly open = new Map<string, Map<string, Map<number, OpenTrip | undefined>>>();

  /** `quantity` is negative for a sale. A fill that reverses a position closes one trip and opens the next. */
  fill(owner: Owner, quantity: number, price: number, costs: number, mult: number, time: Time): readonly RoundTrip[] {
    const trips = mapIn(mapIn(this.open, owner.symbol), owner.source);
    const { tradeId = 0 } = owner;
    let events = NONE;
    let trip = trips.get(tradeId);
    let left = quantity;
    if (trip !== undefined && trip.quantity * quantity < 0) {
      const closed = closingPart(trip.quantity, quantity);
      trip.grossPnl -= closed * (price - trip.entryPrice) * mult;
      trip.costs += (costs * closed) / quantity;
      trip.quantity = exact(trip.quantity + closed);
      left = exact(quantity - closed);
      if (trip.quantity === 0) {
        events = [describe(trip, time)];
        // The usual id keeps its entry, since a map that shrinks and grows allocates each time.
        if (tradeId === 0) trips.set(tradeId, undefined);
        else trips.delete(tradeId);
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
    if (!isNew) return events;
    trips.set(tradeId, trip);
    return events === NONE ? [describe(trip, time)] : [...events, describe(trip, time)];
  }

  /** Shares a cost of holding `symbol`, such as interest, among its open trips by size. */
  charge(symbol: string, amount: number): void {
    const trips = [...(this.open.get(symbol)?.values() ?? [])].flatMap((byId) =>
      [...byId.values()].filter((trip) => trip !== undefined),
    );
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

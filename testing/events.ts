import type { FeedWriter } from '../platform/market/tape-writer.ts';
import { exact } from '../platform/model/decimal.ts';
import type { Ask, Bar, Bid, Dividend, Funding, Marketstat, Time, Trade } from '../platform/model/market.ts';

/** Milliseconds since 1970, a date, or an ISO 8601 string, which is UTC unless it says otherwise. */
export type TestTime = Time | Date | string;

type Loose<Event, Optional extends keyof Event = never> = Omit<Event, 'time' | Optional> &
  Partial<Pick<Event, Optional>> & { readonly time?: TestTime };

/**
 * A market event. Without a `time` it comes a second after the one before.
 * A bid or an ask sets the size of its level, or with an `id` of that order. A bar needs only its close.
 */
export type TestEvent =
  | Loose<Bid, 'action'>
  | Loose<Ask, 'action'>
  | Loose<Trade>
  | Loose<Bar, 'open' | 'high' | 'low' | 'volume'>
  | Loose<Marketstat>
  | Loose<Dividend>
  | Loose<Funding>;

/** 09:30 in New York on the first trading day of 2024. */
export const DEFAULT_START = Date.UTC(2024, 0, 2, 14, 30);
export const DEFAULT_STEP_MS = 1000;

export function timeOf(given: TestTime): Time {
  const hasNoZone = typeof given === 'string' && /:\d\d(\.\d+)?$/.test(given) && !/[+-]\d\d:\d\d$/.test(given);
  const time = typeof given === 'number' ? given : new Date(hasNoZone ? `${given}Z` : given).getTime();
  if (!Number.isFinite(time)) throw new Error(`${String(given)} is not a time`);
  return time;
}

function figure(name: string, value: number, least = -Infinity): number {
  if (Number.isFinite(value) && value >= least) return exact(value);
  throw new Error(`its ${name} is ${value}, not a number${least === 0 ? ' from 0 up' : ''}`);
}

/** Writes an event as one message. It throws at one that no feed could give. */
export function writeEvent(writer: FeedWriter, event: TestEvent, time: Time): void {
  const { symbol } = event;
  if (!symbol) throw new Error('it has no symbol');
  writer.begin(time);
  switch (event.type) {
    case 'bid':
    case 'ask': {
      const side = event.type === 'bid' ? 'buy' : 'sell';
      const price = figure('price', event.price);
      const size = event.action === 'delete' ? 0 : figure('size', event.size, 0);
      return event.id === undefined
        ? writer.level(symbol, side, price, size)
        : writer.add(symbol, side, figure('id', event.id, 0), price, size);
    }
    case 'trade':
      return writer.trade(symbol, figure('price', event.price), figure('size', event.size, 0), event.side);
    case 'bar': {
      const close = figure('close', event.close);
      const open = figure('open', event.open ?? close);
      const high = figure('high', event.high ?? Math.max(open, close));
      const low = figure('low', event.low ?? Math.min(open, close));
      return writer.bar(symbol, open, high, low, close, figure('volume', event.volume ?? 0, 0));
    }
    case 'marketstat':
    case 'dividend':
    case 'funding':
      return writer.event({ ...event, time });
    default:
      throw new Error(`its type is ${(event as TestEvent).type}, which is not that of a market event`);
  }
}

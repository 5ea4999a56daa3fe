import type { RestingOrder } from '../book/book-side.ts';
import type { OrderBook } from '../book/order-book.ts';
import type { Bar, Dividend, Funding, Marketstat, Side, Trade } from '../model/market.ts';
import type { Tape } from './tape.ts';

/**
 * How a simulator follows a feed. It is called before any strategy sees the events,
 * each time just after the book has changed. It does not set a historical feed off.
 */
export interface MarketListener {
  onOrderAdded?(book: OrderBook, order: RestingOrder): void;
  /** The order was cancelled or executed, in part or whole: `order.size` is what is left. */
  onOrderReduced?(book: OrderBook, order: RestingOrder, by: number): void;
  /** A level's size was set as a whole. */
  onLevel?(book: OrderBook, side: Side, price: number, size: number, previousSize: number): void;
  /** A visible order on `side` traded. `order` is undefined if the feed never added it. */
  onExecution?(book: OrderBook, trade: Trade, side: Side, order: RestingOrder | undefined): void;
  /** A trade that names no order: `plain` on a feed of levels or trades, else `hidden` or `cross`. */
  onPrint?(book: OrderBook, trade: Trade, kind: 'plain' | 'hidden' | 'cross'): void;
  onBar?(bar: Bar): void;
  onEvent?(book: OrderBook, event: Marketstat | Dividend | Funding): void;
  /** The whole message that starts at `offset` has been applied. */
  onMessageEnd?(tape: Tape, offset: number): void;
  /** The feed's last message has been played. */
  onFeedEnd?(): void;
}

type Hook = keyof MarketListener;
const HOOKS: readonly Hook[] = [
  'onOrderAdded',
  'onOrderReduced',
  'onLevel',
  'onExecution',
  'onPrint',
  'onBar',
  'onEvent',
  'onMessageEnd',
  'onFeedEnd',
];

/** Many listeners as one, so that the hot path makes a single optional call. */
export function combined(listeners: readonly MarketListener[]): MarketListener {
  if (listeners.length === 1) return listeners[0];
  const all: Record<string, (...values: unknown[]) => void> = {};
  for (const hook of HOOKS) {
    const calls = listeners.flatMap(
      (listener) => (listener[hook] as ((...values: unknown[]) => void) | undefined)?.bind(listener) ?? [],
    );
    if (calls.length === 1) all[hook] = calls[0];
    else if (calls.length > 1) all[hook] = (...values) => calls.forEach((call) => call(...values));
  }
  return all;
}

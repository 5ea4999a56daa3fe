import type { Timer } from '../../../platform/kernel/clock.ts';
import { WorkingOrder } from '../../../platform/trading/order-ledger.ts';

export class SimulatedOrder extends WorkingOrder {
  /** Why it will be rejected when it arrives. */
  fault: string | undefined = undefined;
  /** It has reached the market, and is neither held nor waiting for its parent. */
  isActive = false;
  /** How many real orders the book had seen when it came to rest. Later ones stand behind it. */
  arrival = 0;
  /** On a feed of levels: how much of the real level stands before it. */
  ahead = 0;
  /** A stop order that a real trade has set off. */
  isTriggered = false;
  /** The best real price since a trailing stop was placed. */
  peak: number | undefined = undefined;
  /** Where a trailing stop has moved to. */
  trailedStop: number | undefined = undefined;
  expiry: Timer | undefined = undefined;
}

/** How matching acts on orders. Each call may end other orders of the same group. */
export interface Executions {
  fill(working: SimulatedOrder, quantity: number, price: number): void;
  cancel(working: SimulatedOrder, reason: string): void;
  /** The orders that a fill of this one cancels or shrinks. */
  rivalsOf(working: SimulatedOrder): Iterable<SimulatedOrder>;
}

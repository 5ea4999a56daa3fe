import type { Observable } from 'rxjs';
import type { Book } from '../book/book.ts';
import type { Side } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import type { Account } from './account.ts';

/**
 * What strategies may read of a module that takes their orders: a broker, a gate before one, or the stand-in for
 * a remote one. Orders reach it as messages, through its `receive`.
 */
export interface Broker {
  /** Its execution reports, cancel rejects and round trips. */
  readonly messages: Observable<Message>;
  /** Whether it takes orders now; for a session, whether it is logged on. */
  readonly isAvailable: boolean;
  /** The URN of the broker to which a gate passes orders. */
  readonly behind?: string;
  /** The accounts so far, in the order in which they were opened. */
  readonly accounts: readonly Account[];
  /** The account of the strategy with this URN. It is opened on first use. */
  accountOf(source: string): Account;
  /** Given by a broker that does not book added cash at once. */
  addCash?(source: string, amount: number): void;

  /** The book with simulated orders in it. */
  simulatedBook?(symbol: string): Book | undefined;
  /** The size that stands before a resting order at its price. */
  sizeAhead?(orderId: string): number | undefined;
  /** How much of all strategies' orders has filled. */
  matchedVolume?(symbol: string, side: Side): number;
}

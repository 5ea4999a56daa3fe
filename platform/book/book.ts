import type { Side, Trade } from '../model/market.ts';

/** All that is offered at one price. */
export interface BookLevel {
  readonly price: number;
  readonly size: number;
}

/** One order in a queue. Size that the feed never showed as an order has no `id`. */
export interface BookOrder extends BookLevel {
  readonly id?: number | string | undefined;
}

/** An order book. It is a live view: what it answers changes as the feed goes on. */
export interface Book {
  readonly symbol: string;
  readonly bestBid: number | undefined;
  readonly bestAsk: number | undefined;
  readonly lastPrice: number | undefined;
  readonly lastTrade: Trade | undefined;
  /** The size traded so far. */
  readonly tradedVolume: number;
  /** How many orders have been added so far. */
  readonly ordersPlaced: number;
  /** Best first. */
  levels(side: Side, count?: number): BookLevel[];
  /** In the order in which they would trade. */
  orders(side: Side, count?: number): BookOrder[];
  orderCount(side: Side): number;
  /** The size on offer on one side, or on both. */
  volume(side?: Side): number;
  /** The volume-weighted price of the best `quarters` quarters of a side; NaN if it is empty. */
  quartile(side: Side, quarters: number): number;
  /** The volume-weighted price of both sides together; NaN if the book is empty. */
  weightedAverage(): number;
}

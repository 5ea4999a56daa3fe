export type Side = 'buy' | 'sell';

/** Milliseconds since 1970 UTC, with a fraction. */
export type Time = number;

interface SymbolEvent {
  readonly time: Time;
  readonly symbol: string;
}

interface Quote extends SymbolEvent {
  readonly price: number;
  /** What stands in the order or level now; for a `delete`, what was removed. */
  readonly size: number;
  readonly action: 'add' | 'change' | 'delete';
  /** The order's id on a feed of orders. Without one, the event concerns the whole level. */
  readonly id?: number | undefined;
}

/** A change on the buying side of a book. */
export interface Bid extends Quote {
  readonly type: 'bid';
}

/** A change on the selling side of a book. */
export interface Ask extends Quote {
  readonly type: 'ask';
}

/** A trade in the real market. */
export interface Trade extends SymbolEvent {
  readonly type: 'trade';
  readonly price: number;
  readonly size: number;
  /** The side that took liquidity, where the feed tells. */
  readonly side?: Side | undefined;
}

/** Prices over a period. `time` is when the bar was complete. */
export interface Bar extends SymbolEvent {
  readonly type: 'bar';
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
  readonly volume: number;
  /** The length of a bar that was built on request; a file's own bars have none. */
  readonly period?: string | undefined;
}

/** A symbol's figures for the day, or a change of its trading status. */
export interface Marketstat extends SymbolEvent {
  readonly type: 'marketstat';
  readonly open?: number;
  readonly high?: number;
  readonly low?: number;
  readonly close?: number;
  readonly previousClose?: number;
  readonly volume?: number;
  readonly status?: 'trading' | 'halted' | 'quoting' | 'disconnected';
}

/** A dividend of `amount` a share. */
export interface Dividend extends SymbolEvent {
  readonly type: 'dividend';
  readonly amount: number;
  readonly currency?: string;
  /** When it goes to those who hold the shares; without it, at `time`. */
  readonly exTime?: Time;
}

/** The funding rate of a perpetual future. Longs pay shorts a positive rate. */
export interface Funding extends SymbolEvent {
  readonly type: 'funding';
  readonly rate: number;
  /** When the rate is paid. */
  readonly fundingTime?: Time;
  readonly markPrice?: number;
}

export type MarketEvent = Bid | Ask | Trade | Bar | Marketstat | Dividend | Funding;

export function opposite(side: Side): Side {
  return side === 'buy' ? 'sell' : 'buy';
}

import type { MarketEvent, Time } from './market.ts';
import type { CancelReject, ExecutionReport, FixMessage, Order, OrderRequest, RoundTrip } from './orders.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** A line of a strategy's log. */
export interface Log {
  readonly type: 'log';
  readonly time: Time;
  readonly level: LogLevel;
  readonly message: string;
  readonly source: string;
}

/** A note from a strategy to whoever watches it. */
export interface Notification {
  readonly type: 'notification';
  readonly time: Time;
  readonly priority: 'low' | 'medium' | 'high';
  readonly subject: string;
  readonly body: string;
  readonly source: string;
}

/** An order that a strategy proposes and a person may accept. */
export interface Suggestion {
  readonly type: 'suggestion';
  readonly time: Time;
  readonly suggestionId: string;
  readonly order: Partial<Omit<Order, 'type' | 'time' | 'orderId' | 'source'>>;
  readonly score: number;
  readonly identifier: string;
  readonly source: string;
}

/** A CEP or CSV row by column name. */
export interface Row {
  readonly type: 'row';
  readonly time: Time;
  readonly values: Readonly<Record<string, unknown>>;
}

/** A point of a series that a strategy adds to the report. */
export interface Plot {
  readonly type: 'plot';
  readonly time: Time;
  readonly name: string;
  readonly value: number;
  /** The symbol on whose price chart it is drawn; without one it gets a chart of its own. */
  readonly symbol?: string | undefined;
  readonly source: string;
}

/** Carries a value that has no `type` of its own. */
export interface Data {
  readonly type: 'data';
  readonly time: Time;
  readonly value: unknown;
}

/** All that Tickwire itself sends. Users' modules may add types, so a `switch` needs a default. */
export type Message =
  | MarketEvent
  | OrderRequest
  | ExecutionReport
  | CancelReject
  | RoundTrip
  | FixMessage
  | Log
  | Notification
  | Suggestion
  | Row
  | Plot
  | Data;

export function isOrderRequest(message: Message): message is OrderRequest {
  return message.type === 'order' || message.type === 'orderCancel' || message.type === 'orderReplace';
}

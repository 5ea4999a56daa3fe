import type { Side, Time } from './market.ts';

export const ORDER_TYPES = ['market', 'close', 'limit', 'stop', 'stopLimit', 'stopTrail', 'stopTrailLimit'] as const;
export type OrderType = (typeof ORDER_TYPES)[number];

export const TIMES_IN_FORCE = ['gtc', 'day', 'ioc', 'fok'] as const;
export type TimeInForce = (typeof TIMES_IN_FORCE)[number];

export type OrderStatus =
  | 'pendingNew'
  | 'new'
  | 'partiallyFilled'
  | 'filled'
  | 'replaced'
  | 'canceled'
  | 'expired'
  | 'rejected';

/** What a replace can change. */
export interface OrderTerms {
  readonly quantity: number;
  /** Always the limit. */
  readonly price?: number | undefined;
  readonly stopPrice?: number | undefined;
  readonly trailAmount?: number | undefined;
  /** A fraction: 0.02 is 2%. */
  readonly trailPercent?: number | undefined;
  readonly limitOffset?: number | undefined;
  readonly validUntil?: Time | undefined;
}

/** An order as it was sent. Its id stays the same through replaces. */
export interface Order extends OrderTerms {
  readonly type: 'order';
  readonly time: Time;
  readonly orderId: string;
  readonly symbol: string;
  readonly side: Side;
  readonly orderType: OrderType;
  readonly timeInForce: TimeInForce;
  /** The URN of the strategy that sent it. */
  readonly source: string;
  /** An order whose end cancels this one, and the other way round. */
  readonly oco?: string | undefined;
  /** An order that has to fill before this one works. */
  readonly parent?: string | undefined;
  /** False holds the order until a later one of its bracket is transmitted. */
  readonly transmit?: boolean | undefined;
  /** Keeps overlapping round trips in one symbol apart. */
  readonly tradeId?: number | undefined;
}

interface OrderChange {
  readonly time: Time;
  readonly orderId: string;
  /** The id of this request. */
  readonly requestId: string;
  readonly symbol: string;
  readonly side: Side;
  readonly source: string;
}

/** A request to cancel an order. */
export interface OrderCancel extends OrderChange {
  readonly type: 'orderCancel';
}

/** A request to give an order new terms. `quantity` includes what has filled already. */
export interface OrderReplace extends OrderChange, OrderTerms {
  readonly type: 'orderReplace';
}

/** A broker's refusal of a cancel or a replace. The order itself is as it was. */
export interface CancelReject extends OrderChange {
  readonly type: 'cancelReject';
  readonly reason: string;
}

/** A step in the life of an order. */
export interface ExecutionReport {
  readonly type: 'executionReport';
  readonly time: Time;
  readonly orderId: string;
  readonly symbol: string;
  readonly side: Side;
  readonly status: OrderStatus;
  readonly quantity: number;
  readonly price?: number | undefined;
  /** 0 unless this report is a fill. */
  readonly lastQuantity: number;
  readonly lastPrice: number;
  /** Of this fill, without interest. */
  readonly commission: number;
  readonly cumulativeQuantity: number;
  readonly leavesQuantity: number;
  /** Of the order's fills so far. */
  readonly averagePrice: number;
  readonly reason?: string | undefined;
  /** The URN of the strategy whose order it is. */
  readonly source: string;
  /** The account after this step: its quantity of the symbol, the average price of that, and its cash. */
  readonly position: number;
  readonly positionPrice: number;
  readonly cash: number;
}

/** A position from flat to flat. */
export interface RoundTrip {
  readonly type: 'roundTrip';
  readonly time: Time;
  readonly symbol: string;
  readonly status: 'open' | 'closed';
  /** The side that opened it. */
  readonly side: Side;
  /** The most that was held. */
  readonly quantity: number;
  readonly openTime: Time;
  readonly entryPrice: number;
  readonly grossPnl: number;
  readonly netPnl: number;
  readonly tradeId: number;
  readonly source: string;
}

/** A raw FIX message for a broker: its fields in order, as tag and value. */
export interface FixMessage {
  readonly type: 'fixMessage';
  readonly time: Time;
  readonly fields: readonly (readonly [tag: number, value: string])[];
  readonly source: string;
}

export type OrderRequest = Order | OrderCancel | OrderReplace;

export function isFinal(status: OrderStatus): boolean {
  return status === 'filled' || status === 'canceled' || status === 'expired' || status === 'rejected';
}

/** The order as a replace leaves it. */
export function withTerms(order: Order, terms: OrderTerms): Order {
  const { quantity, price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil } = terms;
  return { ...order, quantity, price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil };
}

import { exact } from '../model/decimal.ts';
import { describeError, UserError } from '../model/errors.ts';
import { MAX_TIME } from '../model/json.ts';
import type { Side, Time } from '../model/market.ts';
import { type Order, ORDER_TYPES, type OrderType, type TimeInForce, TIMES_IN_FORCE } from '../model/orders.ts';
import { hint } from '../text/nearest.ts';

/** What `buy` and `sell` take. */
export interface OrderSpec {
  readonly symbol: string;
  /** Without it, the strategy's sizer decides. */
  readonly quantity?: number | undefined;
  /** `market` by default. */
  readonly orderType?: OrderType | undefined;
  /** Always the limit. */
  readonly price?: number | undefined;
  readonly stopPrice?: number | undefined;
  readonly trailAmount?: number | undefined;
  /** A fraction: 0.02 is 2%. */
  readonly trailPercent?: number | undefined;
  /** How far a trailing stop's limit lies from its stop. */
  readonly limitOffset?: number | undefined;
  /** `gtc` by default. */
  readonly timeInForce?: TimeInForce | undefined;
  readonly validUntil?: Time | Date | undefined;
  /** The id of an order whose end cancels this one, and the other way round. */
  readonly oco?: string | undefined;
  /** The id of an order that has to fill before this one works. */
  readonly parent?: string | undefined;
  /** False holds the order until a later one of its bracket is transmitted. */
  readonly transmit?: boolean | undefined;
  readonly tradeId?: number | undefined;
}

/** An order spec with its side. */
export interface SidedOrderSpec extends OrderSpec {
  readonly side: Side;
}

const FIELDS = new Set([
  'symbol',
  'side',
  'quantity',
  'orderType',
  'price',
  'stopPrice',
  'trailAmount',
  'trailPercent',
  'limitOffset',
  'timeInForce',
  'validUntil',
  'oco',
  'parent',
  'transmit',
  'tradeId',
  // An order may serve as the spec of another.
  'type',
  'time',
  'orderId',
  'source',
]);
const USED_BY = {
  price: ['limit', 'stopLimit', 'stopTrailLimit'],
  stopPrice: ['stop', 'stopLimit', 'stopTrail', 'stopTrailLimit'],
  trailAmount: ['stopTrail', 'stopTrailLimit'],
  trailPercent: ['stopTrail', 'stopTrailLimit'],
  limitOffset: ['stopTrailLimit'],
} as const;
const PRICE_FIELDS = Object.keys(USED_BY) as (keyof typeof USED_BY)[];
const MAX_AMOUNT = 1e15;
export const MAX_SYMBOL_LENGTH = 128;

const shown = (value: unknown): string => (typeof value === 'string' ? JSON.stringify(value) : String(value));

function refuse(cause: string): never {
  throw new UserError(`an order's ${cause}`);
}

function amount(name: string, value: number | undefined, positive: boolean): number | undefined {
  if (value === undefined) return undefined;
  const rounded = typeof value === 'number' && Math.abs(value) <= MAX_AMOUNT ? exact(value) : NaN;
  if (positive ? rounded > 0 : !Number.isNaN(rounded)) return rounded;
  return refuse(`${name} must be a ${positive ? 'positive' : 'finite'} number, not ${shown(value)}`);
}

function choice<Choice extends string>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  return choices.includes(value) ? value : refuse(`${name} cannot be ${shown(value)}${hint(String(value), choices)}`);
}

function orderId(name: string, value: string | undefined): string | undefined {
  return value === undefined || typeof value === 'string'
    ? value
    : refuse(`${name} must be an order's id, not ${shown(value)}`);
}

/** A time given as a number or a `Date`. */
export function checkTime(name: string, value: Time | Date): Time {
  const time = value instanceof Date ? value.getTime() : value;
  if (typeof time === 'number' && Math.abs(time) <= MAX_TIME) return time;
  throw new UserError(`${name} must be a Date or milliseconds since 1970, not ${shown(value)}`);
}

/** Someone who gives a price or a trail expects it to hold, and a type that ignored it would trade past it. */
function checkUse(order: Order, field: keyof typeof USED_BY): void {
  const types: readonly OrderType[] = USED_BY[field];
  if (order[field] !== undefined && !types.includes(order.orderType))
    refuse(`${field} has no effect on a ${order.orderType} order; give the orderType ${types.join(' or ')}`);
}

function checkPrices(order: Order): void {
  const { orderType, price, stopPrice, trailAmount, trailPercent } = order;
  const needsLimit = orderType === 'limit' || orderType === 'stopLimit';
  if (needsLimit && price === undefined) refuse(`price is needed for the type ${orderType}`);
  if ((orderType === 'stop' || orderType === 'stopLimit') && stopPrice === undefined)
    refuse(`stopPrice is needed for the type ${orderType}`);
  if (orderType.startsWith('stopTrail') && (trailAmount ?? trailPercent) === undefined) {
    refuse(`trailAmount or trailPercent is needed for the type ${orderType}`);
  }
  if (trailPercent !== undefined && trailPercent >= 1)
    refuse(`trailPercent is a fraction below 1, as 0.02 is 2%, and cannot be ${trailPercent}`);
  if ((price ?? stopPrice ?? trailAmount ?? trailPercent ?? order.limitOffset) === undefined) return;
  for (const field of PRICE_FIELDS) checkUse(order, field);
}

/** Checks a spec from users' code or from outside, and makes the order. */
export function orderFrom(spec: SidedOrderSpec, id: string, time: Time, source: string): Order {
  for (const field in spec) if (!FIELDS.has(field)) refuse(`spec has no field ${shown(field)}${hint(field, FIELDS)}`);
  const { symbol, validUntil } = spec;
  if (typeof symbol !== 'string' || symbol === '' || symbol.length > MAX_SYMBOL_LENGTH) {
    refuse(`symbol must be text of 1 to ${MAX_SYMBOL_LENGTH} characters, not ${shown(symbol).slice(0, 40)}`);
  }
  const order: Order = {
    type: 'order',
    time,
    orderId: id,
    symbol,
    side: choice('side', spec.side, ['buy', 'sell']),
    quantity: amount('quantity', spec.quantity, true) ?? refuse('quantity is missing'),
    orderType: choice('orderType', spec.orderType ?? 'market', ORDER_TYPES),
    price: amount('price', spec.price, false),
    stopPrice: amount('stopPrice', spec.stopPrice, false),
    trailAmount: amount('trailAmount', spec.trailAmount, true),
    trailPercent: amount('trailPercent', spec.trailPercent, true),
    limitOffset: amount('limitOffset', spec.limitOffset, false),
    timeInForce: choice('timeInForce', spec.timeInForce ?? 'gtc', TIMES_IN_FORCE),
    validUntil: validUntil === undefined ? undefined : checkTime("an order's validUntil", validUntil),
    oco: orderId('oco', spec.oco),
    parent: orderId('parent', spec.parent),
    transmit: spec.transmit === undefined ? undefined : Boolean(spec.transmit),
    tradeId: amount('tradeId', spec.tradeId, false),
    source,
  };
  checkPrices(order);
  return order;
}

/** What is wrong with an order that came in a flow, and so may not have been made by `orderFrom`. */
export function faultOf(order: Order): string | undefined {
  try {
    const checked = orderFrom(order, order.orderId, order.time, order.source);
    const missing = (['orderType', 'timeInForce'] as const).find((field) => order[field] !== checked[field]);
    return missing && `an order's ${missing} is missing`;
  } catch (error) {
    return describeError(error);
  }
}

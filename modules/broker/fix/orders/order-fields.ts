import { UserError } from '../../../../platform/model/errors.ts';
import type { Time } from '../../../../platform/model/market.ts';
import type { Order } from '../../../../platform/model/orders.ts';
import { faultOf } from '../../../../platform/trading/order-spec.ts';
import { extraFields, type FixOptions } from '../options.ts';
import { field, fields, timestamp } from '../wire/fields.ts';
import { Tag } from '../wire/tags.ts';

const ORDER_TYPES = { market: '1', limit: '2', stop: '3', stopLimit: '4', close: '5' };
export const TIMES_IN_FORCE = { day: '0', gtc: '1', ioc: '3', fok: '4' };
export const GOOD_TILL_DATE = '6';
const AT_THE_CLOSE = '7';
const AUTOMATED = '1';
const YEAR_10000 = Date.UTC(10_000, 0);
const OWN_TAGS = [
  Tag.Account,
  Tag.ClOrdID,
  Tag.OrderID,
  Tag.OrderQty,
  Tag.OrdType,
  Tag.OrigClOrdID,
  Tag.Price,
  Tag.SenderSubID,
  Tag.Side,
  Tag.Symbol,
  Tag.TargetSubID,
  Tag.TimeInForce,
  Tag.TransactTime,
  Tag.StopPx,
  Tag.ExpireTime,
];

function refuse(what: string): never {
  throw new UserError(`FIX has no standard way to send ${what}`);
}

/** Writes orders as FIX fields. It throws the reason for one that the venue would take for something else. */
export class OrderFields {
  private readonly extra: string;
  private readonly account: string;

  constructor(private readonly options: FixOptions) {
    const extra = extraFields(options, 'orderFields', OWN_TAGS);
    this.extra = fields(extra.some(([tag]) => tag === Tag.HandlInst) ? extra : [...extra, [Tag.HandlInst, AUTOMATED]]);
    this.account = field(Tag.Account, options.account);
  }

  /** For a new order or a replace. `ids` are the fields that name it, with its Side. */
  whole(order: Order, ids: string, now: Time): string {
    const fault = faultOf(order);
    if (fault !== undefined) throw new UserError(fault);
    if (order.parent !== undefined || order.transmit === false) refuse('a bracket, or an order that is held back');
    if (order.oco !== undefined) refuse('an order of an oco group');
    return this.extra + this.toCancel(order, ids, now) + this.terms(order);
  }

  toCancel(order: Order, ids: string, now: Time): string {
    return this.toAsk(order, ids) + field(Tag.TransactTime, timestamp(now)) + field(Tag.OrderQty, order.quantity);
  }

  toAsk({ symbol }: Order, ids: string): string {
    return ids + this.account + field(Tag.Symbol, symbol);
  }

  private terms(order: Order): string {
    const { orderType, price, stopPrice } = order;
    if (orderType === 'stopTrail' || orderType === 'stopTrailLimit') refuse('a trailing stop');
    if (orderType === 'close') return this.onClose(order);
    return (
      field(Tag.OrdType, ORDER_TYPES[orderType]) +
      field(Tag.Price, price) +
      field(Tag.StopPx, stopPrice) +
      lifetime(order)
    );
  }

  /** FIX 4.4 turned 4.2's order type into a time in force. */
  private onClose({ timeInForce, validUntil }: Order): string {
    if (timeInForce === 'ioc' || timeInForce === 'fok' || validUntil !== undefined)
      refuse('a close order that ends before the close');
    if (this.options.version === 'FIX.4.2')
      return field(Tag.OrdType, ORDER_TYPES.close) + field(Tag.TimeInForce, TIMES_IN_FORCE.day);
    return field(Tag.OrdType, ORDER_TYPES.market) + field(Tag.TimeInForce, AT_THE_CLOSE);
  }
}

function lifetime({ timeInForce, validUntil }: Order): string {
  if (validUntil === undefined) return field(Tag.TimeInForce, TIMES_IN_FORCE[timeInForce]);
  if (timeInForce !== 'gtc') refuse(`validUntil together with the timeInForce ${timeInForce}`);
  if (validUntil < 0 || validUntil >= YEAR_10000) refuse('a validUntil before 1970 or after 9999');
  return field(Tag.TimeInForce, GOOD_TILL_DATE) + field(Tag.ExpireTime, timestamp(validUntil));
}

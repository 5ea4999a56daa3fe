import { exact } from '../../platform/model/decimal.ts';
import { UserError } from '../../platform/model/errors.ts';
import { opposite, type Side } from '../../platform/model/market.ts';
import type { Order } from '../../platform/model/orders.ts';
import type { OrderSpec, SidedOrderSpec } from '../../platform/trading/order-spec.ts';
import type { Session } from './session.ts';
import type { Sizer } from './sizers.ts';

/** What the `orderTarget` calls take. */
export interface TargetSpec extends Omit<OrderSpec, 'quantity'> {
  readonly target: number;
}

/** What `buyBracket` and `sellBracket` take. The entry is a limit order if there is a `price`, else a market order. */
export interface BracketSpec extends Omit<OrderSpec, 'parent' | 'transmit'> {
  readonly stopLoss: number;
  readonly takeProfit: number;
}

/** Not a spread: V8 gives each `{ ...spec, side }` a shape of its own, which makes all that reads it several times slower. */
function sided(spec: OrderSpec, side: Side, quantity: number | undefined): SidedOrderSpec {
  return Object.assign({ side }, spec, { side, quantity });
}

function trade(session: Session, spec: OrderSpec, signedQuantity: number): Order | undefined {
  const quantity = exact(Math.abs(signedQuantity));
  return quantity === 0 ? undefined : session.orders.place(sided(spec, signedQuantity > 0 ? 'buy' : 'sell', quantity));
}

function held(session: Session, symbol: string): number {
  if (typeof symbol !== 'string') throw new UserError(`an order's symbol must be text, not ${String(symbol)}`);
  return session.account.position(symbol).quantity;
}

function checkTarget(target: number): number {
  if (!Number.isFinite(target)) throw new UserError(`a target must be a finite number, not ${String(target)}`);
  return target;
}

/** The last price, or else the middle of the book; NaN with neither. */
function priceOf(session: Session, symbol: string): number {
  const book = session.subscriptions.book(symbol);
  return book.lastPrice ?? ((book.bestBid ?? NaN) + (book.bestAsk ?? NaN)) / 2;
}

export function setSizer(session: Session, sizer: Sizer): void {
  if (typeof sizer !== 'function') throw new UserError('setSizer takes a function, such as percentSizer(0.2)');
  session.orders.sizer = ({ symbol, side }) => {
    const position = held(session, symbol);
    const { cash, value } = session.account;
    const quantity = sizer({ symbol, side, price: priceOf(session, symbol), position, cash, value });
    if (Number.isFinite(quantity) && quantity >= 0) return exact(quantity);
    throw new UserError(`a sizer has to return 0 or more, not ${String(quantity)}`);
  };
}

export function placeSized(session: Session, spec: OrderSpec, side: Side): Order | undefined {
  const { orders } = session;
  if (typeof spec !== 'object' || spec === null)
    throw new UserError(`${side} takes an order's spec, as in ${side}({ symbol: 'AAPL', quantity: 100 })`);
  if (spec.quantity !== undefined) return orders.place(sided(spec, side, spec.quantity));
  const quantity = orders.sizer({ symbol: spec.symbol, side });
  return quantity === 0 ? undefined : orders.place(sided(spec, side, quantity));
}

export function closePosition(session: Session, spec: OrderSpec): Order | undefined {
  const position = held(session, spec.symbol);
  if (spec.quantity !== undefined && !(spec.quantity > 0))
    throw new UserError(`an order's quantity must be a positive number, not ${spec.quantity}`);
  return trade(session, spec, -Math.sign(position) * Math.min(Math.abs(position), spec.quantity ?? Infinity));
}

export function targetSize(session: Session, { target, ...spec }: TargetSpec): Order | undefined {
  return trade(session, spec, checkTarget(target) - held(session, spec.symbol));
}

export function targetValue(session: Session, { target, ...spec }: TargetSpec): Order | undefined {
  if (checkTarget(target) === 0) return closePosition(session, spec);
  const price = priceOf(session, spec.symbol);
  if (!(price > 0)) {
    session.warn(`no order for a target value: ${spec.symbol} has no price yet`);
    return undefined;
  }
  const position = held(session, spec.symbol);
  const { scheme } = session.account.current.holding(spec.symbol);
  // A future adds its margin to the account's value, not its price.
  const unit = scheme.stockLike ? price : scheme.margin(price);
  const missing = target - position * unit;
  const unitToTrade = scheme.stockLike && spec.price !== undefined && spec.price > 0 ? spec.price : unit;
  const units = Math.floor(exact(Math.abs(missing) / unitToTrade));
  return trade(session, spec, Math.sign(missing) * Math.trunc(exact(scheme.leverage * units)));
}

export function targetPercent(session: Session, spec: TargetSpec): Order | undefined {
  return targetValue(session, { ...spec, target: checkTarget(spec.target) * session.account.value });
}

export function bracket(
  session: Session,
  side: Side,
  { stopLoss, takeProfit, ...spec }: BracketSpec,
): [Order, Order, Order] {
  const { orders } = session;
  if (stopLoss === undefined || takeProfit === undefined)
    throw new UserError('a bracket needs both stopLoss and takeProfit');
  const entry = orders.make({
    orderType: spec.price === undefined ? 'market' : 'limit',
    ...spec,
    side,
    transmit: false,
  });
  const exit = {
    symbol: entry.symbol,
    side: opposite(side),
    quantity: entry.quantity,
    parent: entry.orderId,
    tradeId: spec.tradeId,
  };
  const stop = orders.make({ ...exit, orderType: 'stop', stopPrice: stopLoss, transmit: false });
  const target = orders.make({ ...exit, orderType: 'limit', price: takeProfit });
  // All three are checked before any is sent.
  if (session.permits('an order')) for (const order of [entry, stop, target]) orders.submit(order);
  return [entry, stop, target];
}

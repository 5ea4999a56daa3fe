import { exact } from '../../../../platform/model/decimal.ts';
import type { Side } from '../../../../platform/model/market.ts';
import type { FixMessage, Order } from '../../../../platform/model/orders.ts';
import type { Account } from '../../../../platform/trading/account.ts';
import { MAX_SYMBOL_LENGTH } from '../../../../platform/trading/order-spec.ts';
import { decimal } from '../wire/incoming.ts';
import { SideCode, Tag } from '../wire/tags.ts';
import { GOOD_TILL_DATE, TIMES_IN_FORCE } from './order-fields.ts';
import { VenueOrder } from './venue-orders.ts';

const SIDES = new Map<string | undefined, Side>(
  Object.entries(SideCode).map(([name, code]) => [code, name.startsWith('buy') ? 'buy' : 'sell']),
);

/** The first field with this tag; a repeating group may have more. */
export const valueIn = ({ fields }: FixMessage, wanted: number): string | undefined =>
  fields.find(([tag]) => tag === wanted)?.[1];

/** As much of a raw NewOrderSingle as booking its reports takes; undefined if it does not say that much. */
export function rawOrder(message: FixMessage, account: Account): VenueOrder | undefined {
  const [orderId, symbol, sideCode, lifetime] = [Tag.ClOrdID, Tag.Symbol, Tag.Side, Tag.TimeInForce].map((tag) =>
    valueIn(message, tag),
  );
  const [quantity, price] = [Tag.OrderQty, Tag.Price].map((tag) => exact(decimal(valueIn(message, tag) ?? '')));
  const side = SIDES.get(sideCode);
  if (!orderId || !symbol || symbol.length > MAX_SYMBOL_LENGTH || !side || !(quantity > 0)) return undefined;
  const order: Order = {
    type: 'order',
    time: message.time,
    orderId,
    symbol,
    side,
    quantity,
    ...(Number.isNaN(price) ? { orderType: 'market' } : { orderType: 'limit', price }),
    timeInForce: lifetime === TIMES_IN_FORCE.gtc || lifetime === GOOD_TILL_DATE ? 'gtc' : 'day',
    source: message.source,
  };
  return Object.assign(new VenueOrder(order, account), { sideCode });
}

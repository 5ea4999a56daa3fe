import { expect, test } from 'vitest';
import { orderFrom, type OrderSpec } from '../../../platform/trading/order-spec.ts';

test.each<[Partial<OrderSpec>, string]>([
  [{ trailPercent: 0.02 }, 'trailPercent has no effect on a market order; give the orderType stopTrail or'],
  [{ orderType: 'stop', stopPrice: 9, price: 8 }, 'price has no effect on a stop order'],
  [{ orderType: 'close', price: 8 }, 'price has no effect on a close order'],
  [{ orderType: 'limit', price: 8, stopPrice: 9 }, 'stopPrice has no effect on a limit order'],
  [{ orderType: 'stopTrail', trailAmount: 1, limitOffset: 1 }, 'limitOffset has no effect on a stopTrail order'],
  [{ orderType: 'stopTrail', trailPercent: 2 }, 'trailPercent is a fraction below 1'],
])('a term that would not hold is refused: %j', (terms, cause) => {
  expect(() => orderFrom({ symbol: 'X', side: 'sell', quantity: 1, ...terms }, '1', 0, 'a')).toThrow(cause);
});

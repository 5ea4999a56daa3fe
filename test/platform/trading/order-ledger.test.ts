import { expect, test } from 'vitest';
import { Account } from '../../../platform/trading/account.ts';
import { FINISHED_ORDERS_KEPT, OrderLedger, WorkingOrder } from '../../../platform/trading/order-ledger.ts';
import { orderFrom } from '../../../platform/trading/order-spec.ts';

function desk(ordersKept?: number) {
  const [ledger, account, reports] = [new OrderLedger(() => 0, ordersKept), new Account('a'), []];
  ledger.messages.subscribe((message) => message.type === 'executionReport' && reports.push(message));
  const order = (id: string) =>
    new WorkingOrder(orderFrom({ symbol: 'X', side: 'buy', quantity: 10 }, id, 0, 'a'), account);
  return { ledger, account, reports, order };
}

test('a fill after a cancel is booked, and the order stays closed', () => {
  const { ledger, reports, order } = desk();
  const working = order('1');
  ledger.enter(working);
  ledger.fill(working, 2, 10);
  ledger.end(working, 'canceled');
  ledger.fill(ledger.find('1'), 3, 20);
  ledger.accept(working);
  ledger.end(working, 'expired');
  expect(reports.map(({ status }) => status)).toEqual(['partiallyFilled', 'canceled', 'canceled']);
  expect(reports.at(-1)).toMatchObject({
    cumulativeQuantity: 5,
    leavesQuantity: 0,
    averagePrice: 16,
    position: 5,
    cash: -80,
  });
  expect(ledger.working.size).toBe(0);
});

test('it knows the orders that finished lately, and forgets older ones', () => {
  const { ledger, account, order } = desk();
  for (let id = 0; id <= 2 * FINISHED_ORDERS_KEPT; id++) ledger.refuse(order(`${id}`).order, account, 'no');
  expect([ledger.enter(order(`${FINISHED_ORDERS_KEPT + 1}`)), ledger.find('0')]).toEqual([false, undefined]);
});

test('one that keeps few orders still takes none of the older ones twice', () => {
  const { ledger, account, order } = desk(2);
  for (let id = 0; id < 10; id++) ledger.refuse(order(`${id}`).order, account, 'no');
  expect([ledger.find('0'), ledger.enter(order('0')), ledger.find('9')?.status]).toEqual([
    undefined,
    false,
    'rejected',
  ]);
});

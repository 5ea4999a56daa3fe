import { exact } from '../../platform/model/decimal.ts';
import type { Side } from '../../platform/model/market.ts';
import {
  type CancelReject,
  type ExecutionReport,
  isFinal,
  type Order,
  type OrderReplace,
} from '../../platform/model/orders.ts';

/** An order that has passed the gate and has not ended. */
export interface Passed {
  /** As it was sent. */
  readonly order: Order;
  /** As the broker last told it. */
  quantity: number;
  filled: number;
  /** The replaces that the broker has not answered yet. */
  replaces: readonly OrderReplace[];
  readonly group: Group;
}

/** Orders of which only one can fill whole: the exits of a bracket. Any other order is a group by itself. */
interface Group {
  readonly key: string;
  readonly members: Set<Passed>;
  /** What it has added to the totals. */
  counted: number;
}

const keyOf = ({ parent, orderId, side, symbol }: Order): string =>
  parent === undefined ? orderId : `${parent} ${side} ${symbol}`;

/** Until a replace is answered, either quantity may be the one that fills. */
const mostLeft = ({ quantity, filled, replaces }: Passed): number =>
  replaces.reduce((most, replace) => Math.max(most, replace.quantity), quantity) - filled;

/** The orders that are working behind the gate, and how much they could still buy and sell. */
export class Exposure {
  readonly orders = new Map<string, Passed>();
  private readonly groups = new Map<string, Group>();
  private readonly totals: Record<Side, Map<string, number>> = { buy: new Map(), sell: new Map() };

  working(symbol: string, side: Side): number {
    return this.totals[side].get(symbol) ?? 0;
  }

  /** How much more could trade if this order, new or replaced, were to pass. */
  addedBy(order: Order): number {
    const left = order.quantity - (this.orders.get(order.orderId)?.filled ?? 0);
    return Math.max(0, exact(left - (this.groups.get(keyOf(order))?.counted ?? 0)));
  }

  add(order: Order): void {
    const key = keyOf(order);
    const group = this.groups.get(key) ?? { key, members: new Set(), counted: 0 };
    const passed: Passed = { order, quantity: order.quantity, filled: 0, replaces: [], group };
    group.members.add(passed);
    this.groups.set(key, group);
    this.orders.set(order.orderId, passed);
    this.recount(passed);
  }

  replace(passed: Passed, request: OrderReplace): void {
    passed.replaces = [...passed.replaces, request];
    this.recount(passed);
  }

  hear(passed: Passed, message: ExecutionReport | CancelReject): void {
    if (message.type === 'cancelReject') {
      passed.replaces = passed.replaces.filter(({ requestId }) => requestId !== message.requestId);
    } else if (isFinal(message.status)) {
      this.orders.delete(message.orderId);
      passed.group.members.delete(passed);
    } else {
      passed.quantity = message.quantity;
      passed.filled = message.cumulativeQuantity;
      if (message.status === 'replaced' && passed.replaces[0]?.quantity === message.quantity)
        passed.replaces = passed.replaces.slice(1);
    }
    this.recount(passed);
  }

  private recount({ group, order: { symbol, side } }: Passed): void {
    let most = 0;
    for (const member of group.members) most = Math.max(most, mostLeft(member));
    const total = exact(this.working(symbol, side) + most - group.counted);
    group.counted = most;
    if (total > 0) this.totals[side].set(symbol, total);
    else this.totals[side].delete(symbol);
    if (group.members.size === 0) this.groups.delete(group.key);
  }
}

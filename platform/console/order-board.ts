import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import { type ExecutionReport, isFinal, type Order, type OrderReplace } from '../model/orders.ts';
import { Window } from '../model/window.ts';
import { Recent } from '../pages/recent.ts';
import { type Layout, nameOf, type Table, tableOf } from '../pages/table.ts';
import type { OwnLevel } from './snapshot.ts';

export const MAX_ROWS = 100;
/** Nothing ever ends a dry run's orders, so only the latest are shown. */
const DRY_ORDERS_SHOWN = 10;
const DRY = 'dry run';

interface Entry {
  /** The order, or for one from another agent, the first report on it. */
  readonly first: Order | ExecutionReport;
  time: Time;
  status: string;
  quantity: number;
  price: number | undefined;
  filled: number;
}

const LAYOUT: Layout<Entry> = [
  ['Time', 'clock', ({ time }) => time],
  ['Side', 'tag', ({ first }) => first.side],
  ['Symbol', 'text', ({ first }) => first.symbol],
  ['Quantity', 'number', ({ quantity }) => quantity],
  ['Price', 'number', ({ price, first }) => price ?? (first.type === 'order' ? first.orderType : undefined)],
  ['Filled', 'number', ({ filled }) => filled],
  ['Status', 'tag', ({ status }) => status],
  ['Strategy', 'text', ({ first }) => nameOf(first.source)],
  ['Order', 'text', ({ first }) => first.orderId],
];

function entryOf(first: Order | ExecutionReport, status: string): Entry {
  return { first, time: first.time, status, quantity: first.quantity, price: first.price, filled: 0 };
}

/** The agent's orders, as its strategies know them. */
export class OrderBoard {
  private readonly working = new Map<string, Entry>();
  private readonly dry = new Window<string, Entry>(DRY_ORDERS_SHOWN);
  private readonly finished = new Recent<Entry>(MAX_ROWS);

  get workingCount(): number {
    return this.working.size;
  }

  hear(message: Message): void {
    if (message.type === 'executionReport') this.report(message);
    else if (message.type === 'orderCancel') this.dry.delete(message.orderId);
    else if (message.type === 'orderReplace') this.replaceDry(message);
    else if (message.type === 'order') this.working.set(message.orderId, entryOf(message, 'pendingNew'));
  }

  /** The order, which it has just heard of, went to no broker. */
  markDry(order: Order): void {
    this.working.delete(order.orderId);
    this.dry.set(order.orderId, entryOf(order, DRY));
  }

  /** Newest first. */
  tables(): { working: Table; finished: Table } {
    const open = this.open();
    return {
      working: tableOf(LAYOUT, open.slice(-MAX_ROWS).reverse(), open.length),
      finished: tableOf(LAYOUT, this.finished.values().reverse(), this.finished.total),
    };
  }

  /** What our limit orders have left at each price; the best prices, if there are too many. */
  levels(symbol: string): OwnLevel[] {
    const levels = new Map<string, OwnLevel>();
    for (const { first, status, price, quantity, filled } of this.open()) {
      if (first.symbol !== symbol || price === undefined) continue;
      const key = `${first.side} ${status === DRY} ${price}`;
      const size = exact((levels.get(key)?.size ?? 0) + quantity - filled);
      levels.set(key, { side: first.side, price, size, isDry: status === DRY });
    }
    const byPrice = [...levels.values()].sort((a, b) => a.price - b.price);
    return [
      ...byPrice.filter(({ side }) => side === 'buy').slice(-MAX_ROWS),
      ...byPrice.filter(({ side }) => side === 'sell').slice(0, MAX_ROWS),
    ];
  }

  private open(): Entry[] {
    return [...this.dry.values().slice(-DRY_ORDERS_SHOWN), ...this.working.values()];
  }

  private replaceDry({ orderId, quantity, price, time }: OrderReplace): void {
    const entry = this.dry.get(orderId);
    if (entry !== undefined) Object.assign(entry, { quantity, price, time });
  }

  private report(report: ExecutionReport): void {
    const entry = this.working.get(report.orderId) ?? entryOf(report, report.status);
    ({ time: entry.time, status: entry.status, quantity: entry.quantity, cumulativeQuantity: entry.filled } = report);
    if (!isFinal(report.status)) {
      entry.price = report.price;
      this.working.set(report.orderId, entry);
      return;
    }
    if (report.cumulativeQuantity > 0) entry.price = report.averagePrice;
    this.working.delete(report.orderId);
    this.finished.add(entry);
  }
}

import { Subject } from 'rxjs';
import { Archive } from '../model/archive.ts';
import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import {
  isFinal,
  type Order,
  type OrderCancel,
  type OrderReplace,
  type OrderRequest,
  type OrderStatus,
  type OrderTerms,
  withTerms,
} from '../model/orders.ts';
import type { Account } from './account.ts';

/** How many finished orders are remembered, at least, for late fills and for requests that come twice. */
export const FINISHED_ORDERS_KEPT = 10_000;
/** A simulator has no late fills, so of the older ones it remembers only the ids. */
export const SIMULATED_ORDERS_KEPT = 1000;

/** An order at a broker. A broker may extend it with what its matching needs. */
export class WorkingOrder {
  status: OrderStatus = 'pendingNew';
  filled = 0;
  /** Price times quantity, over its fills. */
  turnover = 0;

  constructor(
    /** With the terms of its last replace. */
    public order: Order,
    readonly account: Account,
  ) {}

  get isOpen(): boolean {
    return !isFinal(this.status);
  }

  get leaves(): number {
    return this.isOpen ? exact(this.order.quantity - this.filled) : 0;
  }
}

/** The life cycle of orders, which every broker shares. Each step is booked in the order's account and reported. */
export class OrderLedger<Working extends WorkingOrder = WorkingOrder> {
  readonly messages = new Subject<Message>();
  /** By order id, oldest first. */
  working = new Map<string, Working>();
  private readonly finished: Archive<Working>;
  /** Only if they are more than `finished` holds. */
  private readonly finishedIds: Archive<true> | undefined;

  constructor(
    private readonly now: () => Time,
    ordersKept = FINISHED_ORDERS_KEPT,
  ) {
    this.finished = new Archive(ordersKept);
    this.finishedIds = ordersKept < FINISHED_ORDERS_KEPT ? new Archive(FINISHED_ORDERS_KEPT) : undefined;
  }

  /** A working order, or one that finished lately. */
  find(orderId: string): Working | undefined {
    return this.working.get(orderId) ?? this.finished.get(orderId);
  }

  /** Takes an order in, with no report yet. False if its id is known: orders may arrive twice. */
  enter(working: Working): boolean {
    const { orderId } = working.order;
    if (this.working.has(orderId) || (this.finishedIds ?? this.finished).get(orderId) !== undefined) return false;
    this.working.set(orderId, working);
    working.account.counts.orders++;
    return true;
  }

  accept(working: Working): void {
    if (working.status !== 'pendingNew') return;
    working.status = 'new';
    this.report(working);
  }

  /** A fill that comes after the order's end is booked, and the order stays closed. */
  fill(working: Working, quantity: number, price: number, toldCommission?: number): void {
    const { order, account } = working;
    const commission = toldCommission ?? account.holding(order.symbol).scheme.commission(quantity, price);
    working.filled = exact(working.filled + quantity);
    working.turnover += quantity * price;
    const roundTrips = account.fill(order, quantity, price, commission, this.now());
    if (working.isOpen) this.move(working, working.filled >= order.quantity ? 'filled' : 'partiallyFilled');
    this.report(working, undefined, quantity, price, commission);
    for (const roundTrip of roundTrips) this.messages.next(roundTrip);
  }

  /** Does nothing to an order that has ended already. */
  end(working: Working, status: 'canceled' | 'expired' | 'rejected', reason?: string): void {
    if (!working.isOpen) return;
    if (status === 'rejected') working.account.counts.rejections++;
    this.move(working, status);
    this.report(working, reason);
  }

  /** The order that a cancel or replace can change. If there is none, the request is rejected. */
  target(request: OrderCancel | OrderReplace): Working | undefined {
    const working = this.find(request.orderId);
    if (working === undefined || working.order.source !== request.source) this.rejectRequest(request, 'unknown order');
    else if (!working.isOpen) this.rejectRequest(request, `too late: the order is ${working.status}`);
    else if (request.type === 'orderReplace' && request.quantity <= working.filled) {
      this.rejectRequest(request, `too late: ${working.filled} has filled already`);
    } else return working;
    return undefined;
  }

  replace(working: Working, terms: OrderTerms, reason?: string): void {
    working.order = withTerms(working.order, terms);
    if (!working.isOpen) return;
    working.status = 'replaced';
    this.report(working, reason);
  }

  /** Answers a request that goes no further. */
  refuse(this: OrderLedger, request: OrderRequest, account: Account, reason: string): void {
    if (request.type !== 'order') return this.rejectRequest(request, reason);
    const refused = new WorkingOrder(request, account);
    if (this.enter(refused)) this.end(refused, 'rejected', reason);
  }

  rejectRequest({ orderId, requestId, symbol, side, source }: OrderCancel | OrderReplace, reason: string): void {
    this.messages.next({ type: 'cancelReject', time: this.now(), orderId, requestId, symbol, side, source, reason });
  }

  private move(working: Working, status: OrderStatus): void {
    working.status = status;
    if (working.isOpen) return;
    const { orderId } = working.order;
    this.working.delete(orderId);
    // A Map that has grown old makes a new table in the old generation each time that it empties.
    if (this.working.size === 0) this.working = new Map();
    this.finished.set(orderId, working);
    this.finishedIds?.set(orderId, true);
  }

  private report(working: Working, reason?: string, lastQuantity = 0, lastPrice = 0, commission = 0): void {
    const { order, account, filled } = working;
    const holding = account.holding(order.symbol);
    this.messages.next({
      type: 'executionReport',
      time: this.now(),
      orderId: order.orderId,
      symbol: order.symbol,
      side: order.side,
      status: working.status,
      quantity: order.quantity,
      price: order.price,
      lastQuantity,
      lastPrice: exact(lastPrice),
      commission: exact(commission),
      cumulativeQuantity: filled,
      leavesQuantity: working.leaves,
      averagePrice: filled > 0 ? exact(working.turnover / filled) : 0,
      reason,
      source: order.source,
      position: holding.quantity,
      positionPrice: exact(holding.averagePrice),
      cash: account.cash,
    });
  }
}

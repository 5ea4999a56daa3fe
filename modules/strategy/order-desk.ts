import { checkSide } from '../../platform/book/statistics.ts';
import type { Instance } from '../../platform/container/instance.ts';
import { Modules } from '../../platform/container/modules.ts';
import { Ids } from '../../platform/kernel/ids.ts';
import { Archive } from '../../platform/model/archive.ts';
import { exact } from '../../platform/model/decimal.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Side } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import {
  type CancelReject,
  type ExecutionReport,
  isFinal,
  type Order,
  type OrderCancel,
  type OrderReplace,
  type OrderRequest,
} from '../../platform/model/orders.ts';
import { Window } from '../../platform/model/window.ts';
import type { Broker } from '../../platform/trading/broker.ts';
import { DryOrders } from '../../platform/trading/dry-orders.ts';
import { FINISHED_ORDERS_KEPT } from '../../platform/trading/order-ledger.ts';
import { orderFrom, type SidedOrderSpec } from '../../platform/trading/order-spec.ts';
import { PackedOrder } from './packed-order.ts';
import { findDestination, gatesBefore, Route } from './route.ts';
import type { Session } from './session.ts';
import { type OwnOrder, TrackedOrder } from './tracked-order.ts';

export const MAX_WORKING_ORDERS = 1_000_000;
const NO_TRAIL = { trailAmount: undefined, trailPercent: undefined };

/** A strategy's orders: where they go, and what has come of them. */
export class OrderDesk {
  /** Where new orders go; undefined is a dry run. */
  route: Route | undefined;
  sent = 0;
  /** Gives the quantity of an order that has none. */
  sizer: (spec: SidedOrderSpec) => number = () => 1;
  private readonly routes: Route[] = [];
  private atBrokers = new Map<string, TrackedOrder>();
  /** Nothing ever ends a dry run's orders, so only the latest are remembered. */
  private readonly dry = new Window<string, TrackedOrder>(FINISHED_ORDERS_KEPT);
  private readonly finished = new Archive<PackedOrder>(FINISHED_ORDERS_KEPT);
  private readonly ids: Ids;
  private readonly dryOrders: DryOrders;

  constructor(private readonly session: Session) {
    this.ids = session.context.service(Ids);
    this.dryOrders = session.context.service(DryOrders);
  }

  get broker(): Broker | undefined {
    return this.route?.broker;
  }

  get destination(): string | undefined {
    return this.route?.instance.urn;
  }

  get countAtBrokers(): number {
    return this.atBrokers.size;
  }

  routeTo(orders: string | undefined): void {
    const { context } = this.session;
    const instance = findDestination(orders, context);
    this.route = instance && this.routeFor(instance);
    // No broker will ever end them, and a strategy that waits for its working orders would never trade.
    if (instance !== undefined) for (const tracked of this.dry.values()) this.finish(tracked);
    for (const { urn } of instance ? gatesBefore(instance, context.service(Modules)) : [])
      context.warn(`its orders go straight to ${instance!.urn}, and not through ${urn}`);
  }

  routeFor(instance: Instance): Route {
    let route = this.routes.find((known) => known.instance === instance);
    if (route === undefined) {
      route = new Route(instance, this.session.context, (message, from) => this.hear(message, from));
      this.routes.push(route);
    }
    return route;
  }

  place(spec: SidedOrderSpec): Order {
    const order = this.make(spec);
    if (this.session.permits('an order')) this.submit(order);
    return order;
  }

  /** Checks a spec and makes its order, without sending it. */
  make(spec: SidedOrderSpec): Order {
    const { context } = this.session;
    const sized = spec.quantity === undefined ? { ...spec, quantity: this.sizer(spec) } : spec;
    return Object.freeze(orderFrom(sized, this.ids.next(), context.now(), context.urn));
  }

  submit(order: Order, route = this.route): void {
    if (this.atBrokers.size >= MAX_WORKING_ORDERS)
      throw new UserError(`a strategy has at most ${MAX_WORKING_ORDERS} orders working`);
    const tracked = new TrackedOrder(order, route);
    (route === undefined ? this.dry : this.atBrokers).set(order.orderId, tracked);
    this.sent++;
    this.dispatch(order, tracked);
    if (route === undefined) this.dryOrders.placed.next(order);
  }

  cancel(orderId: string, send: boolean): OrderCancel | undefined {
    const tracked = this.findToChange('cancelOrder', orderId);
    const request = tracked && this.cancelFor(tracked);
    if (request && send) this.change(request, tracked);
    return request;
  }

  replace(orderId: string, changes: Partial<SidedOrderSpec>, send: boolean): OrderReplace | undefined {
    const tracked = this.findToChange('cancelReplace', orderId);
    if (tracked === undefined) return undefined;
    const order = tracked.asked;
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    // An order has one trail: an amount that stayed would win over a new percentage.
    const oldTrail = 'trailAmount' in given || 'trailPercent' in given ? NO_TRAIL : undefined;
    const wanted = orderFrom({ ...order, ...oldTrail, ...given }, orderId, order.time, order.source);
    for (const fixed of ['symbol', 'side', 'orderType', 'timeInForce'] as const) {
      if (wanted[fixed] !== order[fixed])
        throw new UserError(`a replace cannot change an order's ${fixed}; cancel it and send another`);
    }
    const { quantity, price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil } = wanted;
    const terms = { quantity, price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil };
    const request: OrderReplace = { ...this.cancelFor(tracked), type: 'orderReplace', ...terms };
    if (send) this.change(request, tracked);
    return request;
  }

  /** For a request that the strategy made or changed itself. It is checked like any other. */
  send(request: OrderRequest): boolean {
    if (request.type === 'orderCancel') return this.cancel(request.orderId, true) !== undefined;
    if (request.type === 'orderReplace') {
      const { type: _type, requestId: _requestId, ...changes } = request;
      return this.replace(request.orderId, changes, true) !== undefined;
    }
    // A changed copy of what `buy` or `sell` returned is a new order, but that itself has gone already.
    if (Object.isFrozen(request) && this.find(request.orderId) !== undefined) {
      this.session.warn(`send dropped ${request.orderId}: buy and sell have sent their order already`);
      return false;
    }
    const { sent } = this;
    this.place(request);
    return this.sent > sent;
  }

  cancelAll(where: 'everywhere' | 'atBrokers' = 'everywhere'): number {
    const all = where === 'everywhere' ? this.allWorking() : [...this.atBrokers.values()];
    for (const tracked of all) this.change(this.cancelFor(tracked), tracked);
    return all.length;
  }

  working(): OwnOrder[] {
    return this.allWorking().map(({ progress }) => progress);
  }

  reportsOn(orderId: string): ExecutionReport[] {
    return [...(this.find(orderId)?.reports ?? [])];
  }

  brokerOf(orderId: string): Broker | undefined {
    return this.find(orderId)?.route?.broker;
  }

  matchedVolume(symbol: string, side: Side | undefined): number {
    const sides: Side[] = side === undefined ? ['buy', 'sell'] : [checkSide(side)];
    return exact(sides.reduce((sum, each) => sum + (this.broker?.matchedVolume?.(symbol, each) ?? 0), 0));
  }

  close(): void {
    for (const route of this.routes) route.close();
  }

  private allWorking(): TrackedOrder[] {
    return [...this.dry.values(), ...this.atBrokers.values()];
  }

  private find(orderId: string): TrackedOrder | undefined {
    return (
      this.atBrokers.get(orderId) ??
      this.dry.get(orderId) ??
      this.finished.get(orderId)?.unpack(orderId, this.session.context.urn)
    );
  }

  private findToChange(action: string, orderId: string): TrackedOrder | undefined {
    if (typeof orderId !== 'string') throw new UserError(`${action} takes an order's id, as in order.orderId`);
    if (!this.session.permits(action)) return undefined;
    const tracked = this.find(orderId);
    if (tracked === undefined) this.session.warn(`${action} failed: ${orderId} is not one of this strategy's orders`);
    return tracked;
  }

  private cancelFor({ order: { orderId, symbol, side, source } }: TrackedOrder): OrderCancel {
    return {
      type: 'orderCancel',
      time: this.session.context.now(),
      orderId,
      requestId: this.ids.next(),
      symbol,
      side,
      source,
    };
  }

  private change(request: OrderCancel | OrderReplace, tracked: TrackedOrder): void {
    if (request.type === 'orderReplace') tracked.replace(request);
    else if (tracked.route === undefined) this.finish(tracked);
    this.dispatch(Object.freeze(request), tracked);
  }

  private dispatch(request: OrderRequest, { route }: TrackedOrder): void {
    this.session.output.emit(request, 'ORDERS');
    route?.send(request);
  }

  private finish(tracked: TrackedOrder): void {
    const { orderId } = tracked.order;
    (tracked.route === undefined ? this.dry : this.atBrokers).delete(orderId);
    // A Map that has grown old makes a new table in the old generation each time that it empties.
    if (this.atBrokers.size === 0) this.atBrokers = new Map();
    this.finished.set(orderId, (this.finished.doomed ?? new PackedOrder()).pack(tracked));
  }

  private hear(message: Message, route: Route): void {
    const { session } = this;
    const isOwn = 'source' in message && message.source === session.context.urn;
    if (isOwn && (message.type === 'executionReport' || message.type === 'cancelReject')) {
      const tracked = this.find(message.orderId);
      // A gate and the broker behind it both tell of an order; it is heard on the route that it took.
      if (route !== (tracked?.route ?? this.route)) return;
      if (tracked !== undefined) this.track(tracked, message);
      session.output.emit(message);
    } else if (route !== this.route || (message.type === 'roundTrip' && !isOwn)) return;
    session.hearBroker(message, isOwn && route === this.route, route.instance.urn);
  }

  private track(tracked: TrackedOrder, message: ExecutionReport | CancelReject): void {
    if (message.type === 'cancelReject') return tracked.refuse(message.requestId);
    tracked.hear(message);
    if (isFinal(message.status)) this.finish(tracked);
  }
}

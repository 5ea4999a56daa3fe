import type { ModuleContext } from '../../../../platform/container/module.ts';
import { Ids } from '../../../../platform/kernel/ids.ts';
import { Player } from '../../../../platform/market/player.ts';
import { UserError } from '../../../../platform/model/errors.ts';
import type { Message } from '../../../../platform/model/messages.ts';
import { type OrderReplace, withTerms } from '../../../../platform/model/orders.ts';
import { grouped } from '../../../../platform/text/format.ts';
import type { Session } from '../session/session.ts';
import { MsgType, SideCode } from '../wire/tags.ts';
import { OrderFields } from './order-fields.ts';
import type { ShortSales } from './short-sales.ts';
import type { Change, Request, VenueOrder, VenueOrders } from './venue-orders.ts';

export const MAX_UNANSWERED = 100_000;
export const MAX_CHANGES_PER_ORDER = 100;
/** How long the venue may take to answer before we act without its answer. */
export const PATIENCE_MS = 5000;

/** Gives the reason in place of the fields. */
function attempt(write: () => string): string | UserError {
  try {
    return write();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/**
 * Sends orders, cancels and replaces. An order gets its number in the same input that brought it, so the journal has
 * both or neither. An order's changes go one at a time, since each has to name the last one that the venue took.
 */
export class Requests {
  private readonly fields: OrderFields;

  constructor(
    private readonly orders: VenueOrders,
    private readonly session: Session,
    private readonly context: ModuleContext,
    /** Given if short sales are to be marked. */
    private readonly shortSales: ShortSales | undefined,
  ) {
    this.fields = new OrderFields(session.options);
  }

  /** Why something new that was made at this time cannot be sent now. One from another agent may have waited long. */
  obstacleTo({ time }: Pick<Message, 'time'>): string | undefined {
    const { phase, outbound, options } = this.session;
    const { context } = this;
    if (phase !== 'loggedOn') return `${context.name} is not logged on`;
    const age = (context.now() - time) / 1000;
    if (age > options.maxOrderAge && context.service(Player).timekeeping === 'wall')
      return `it took ${age.toFixed(1)} s to reach ${context.name}, so it is older than maxOrderAge (${options.maxOrderAge} s)`;
    return outbound.keptCount < MAX_UNANSWERED
      ? undefined
      : `the venue has left ${grouped(MAX_UNANSWERED)} messages unanswered`;
  }

  place(working: VenueOrder): void {
    const { session, orders } = this;
    if (!orders.enter(working)) return;
    if (this.shortSales?.isShort(working, working.order.quantity)) working.sideCode = SideCode.sellShort;
    const body = attempt(() => this.fields.whole(working.order, working.ids, session.link.now()));
    if (typeof body !== 'string') return orders.end(working, 'rejected', body.message);
    const obstacle = this.obstacleTo(working.order);
    if (obstacle !== undefined) return orders.end(working, 'rejected', obstacle);
    const reject = (reason: string): void => {
      orders.end(working, 'rejected', reason);
      for (const change of working.changes) this.decline(working, change, 'too late: the order is rejected');
      this.advance(working);
    };
    working.unanswered = session.outbound.sendAndKeep(MsgType.NewOrderSingle, body, {
      refused: reject,
      expired: reject,
    });
  }

  /** A cancel waits for the line to be up again; a replace, like a new order, does not. */
  change(request: Request): void {
    const { orders } = this;
    // Requests may arrive twice.
    if (orders.withId(request.requestId) !== undefined) return;
    const working = orders.target(request);
    if (working === undefined) return;
    const obstacle = request.type === 'orderCancel' ? undefined : this.obstacleToReplace(working, request);
    if (obstacle !== undefined) return orders.rejectRequest(request, obstacle);
    const change: Change = { request, kept: undefined };
    if (request.type === 'orderCancel') {
      const unneeded = working.changes.filter(
        ({ kept }, index) => kept === undefined || index >= MAX_CHANGES_PER_ORDER,
      );
      for (const other of unneeded) this.decline(working, other, `the cancel ${request.requestId} has taken its place`);
      if (working.changes.length > 0) this.context.after(PATIENCE_MS, () => this.insist(working, change));
    }
    working.changes.push(change);
    orders.addId(request.requestId, working);
    this.advance(working);
  }

  /** Sends the order's next change if its turn has come. To be called after anything has happened to the order. */
  advance(working: VenueOrder): void {
    if (!working.isOpen) return this.close(working);
    while (this.session.phase === 'loggedOn' && working.changes.length > 0 && working.changes[0].kept === undefined)
      this.send(working, working.changes[0]);
  }

  /** The venue has the order. */
  acknowledged(working: VenueOrder): void {
    this.session.outbound.forget(working.unanswered);
    this.session.outbound.forget(working.inquiry);
    working.unanswered = working.inquiry = undefined;
  }

  replaced(working: VenueOrder, change: Change, request: OrderReplace): void {
    this.remove(working, change);
    this.orders.rename(working, request.requestId);
    this.orders.replace(working, request);
  }

  decline(working: VenueOrder, change: Change, reason: string): void {
    this.remove(working, change);
    this.orders.rejectRequest(change.request, reason);
  }

  remove(working: VenueOrder, change: Change): void {
    working.changes = working.changes.filter((other) => other !== change);
    this.session.outbound.forget(change.kept);
    this.orders.retireId(change.request.requestId);
  }

  /** Asks the venue how the order stands, now or after the next logon. */
  doubt(working: VenueOrder): void {
    working.isInDoubt = true;
    if (this.session.phase !== 'loggedOn') return;
    const { outbound, link } = this.session;
    const refused = (reason: string): void =>
      link.warn(`the venue does not tell how ${working.order.orderId} stands, so check it there: ${reason}`);
    outbound.forget(working.inquiry);
    const inquiry = outbound.sendAndKeep(MsgType.OrderStatusRequest, this.fields.toAsk(working.order, working.ids), {
      refused,
    });
    if (working.isOpen) working.inquiry = inquiry;
    else outbound.forget(inquiry);
  }

  /** Its changes may never be answered. Cancels go again, and a replace is settled by the order's status. */
  orphaned(working: VenueOrder): void {
    for (const change of working.changes) {
      if (change.kept === undefined || this.session.outbound.find(change.kept.number) === change.kept) continue;
      if (change.request.type === 'orderCancel') change.kept = undefined;
      else this.decline(working, change, 'the sequence numbers were reset before the venue answered');
    }
  }

  /** For an order that its strategy takes for ended, and that the venue turns out to be working. */
  cancelStray(working: VenueOrder): void {
    if (!this.session.isUp) return;
    const id = this.context.service(Ids).next();
    const body = this.fields.toCancel(working.order, working.idsFor(id), this.session.link.now());
    this.session.outbound.send(MsgType.OrderCancelRequest, body);
  }

  private obstacleToReplace(working: VenueOrder, request: OrderReplace): string | undefined {
    const { changes, sideCode, order } = working;
    const grows = sideCode === SideCode.sell && request.quantity > order.quantity;
    if (grows && this.shortSales?.isShort(working, request.quantity))
      return 'it would become a short sale, and a replace cannot change the side; send another order';
    if (changes.some(({ request }) => request.type === 'orderCancel')) return 'too late: the order is being canceled';
    if (changes.length >= MAX_CHANGES_PER_ORDER)
      return `${MAX_CHANGES_PER_ORDER} replaces of the order are waiting already`;
    return this.obstacleTo(request);
  }

  /** A cancel is not held up for ever by a request that the venue leaves unanswered. */
  private insist(working: VenueOrder, cancel: Change): void {
    if (cancel.kept !== undefined || !working.changes.includes(cancel)) return;
    if (this.session.phase === 'loggedOn') this.send(working, cancel);
    else this.context.after(PATIENCE_MS, () => this.insist(working, cancel));
  }

  private send(working: VenueOrder, change: Change): void {
    const { request } = change;
    const { outbound, link } = this.session;
    if (this.orders.target(request) === undefined) return this.remove(working, change);
    const isCancel = request.type === 'orderCancel';
    const body = attempt(() => {
      const ids = working.idsFor(request.requestId);
      return isCancel
        ? this.fields.toCancel(working.order, ids, link.now())
        : this.fields.whole(withTerms(working.order, request), ids, link.now());
    });
    if (typeof body !== 'string') return this.decline(working, change, body.message);
    const refused = (reason: string): void => {
      this.decline(working, change, reason);
      this.advance(working);
    };
    change.kept = isCancel
      ? outbound.sendAndKeep(MsgType.OrderCancelRequest, body, { refused })
      : outbound.sendAndKeep(MsgType.OrderCancelReplaceRequest, body, { refused, expired: refused });
  }

  /** A change that has been sent stays on the order, for the venue's answer to find. */
  private close(working: VenueOrder): void {
    this.acknowledged(working);
    this.orders.retireId(working.clOrdId);
    for (const change of working.changes) {
      if (change.kept === undefined) this.decline(working, change, `too late: the order is ${working.status}`);
      this.session.outbound.forget(change.kept);
      this.orders.retireId(change.request.requestId);
    }
  }
}

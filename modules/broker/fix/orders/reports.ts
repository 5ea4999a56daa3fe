import type { ModuleContext } from '../../../../platform/container/module.ts';
import { plain } from '../../../../platform/text/format.ts';
import type { Incoming } from '../wire/incoming.ts';
import { Tag } from '../wire/tags.ts';
import { type Execution, readExecution } from './execution.ts';
import { Fills } from './fills.ts';
import { reasonIn } from './reasons.ts';
import type { Requests } from './requests.ts';
import type { Change, VenueOrder, VenueOrders } from './venue-orders.ts';

const DUPLICATE_ORDER = '6';
const UNKNOWN_ORDER = '1';

/** Books what the venue says of our orders. */
export class Reports {
  private readonly fills: Fills;

  constructor(
    private readonly orders: VenueOrders,
    private readonly requests: Requests,
    private readonly context: ModuleContext,
  ) {
    this.fills = new Fills(orders, context);
  }

  /** False if it had been booked already. */
  execution(working: VenueOrder, report: Incoming): boolean {
    const execution = readExecution(report, working);
    const { id, kind, fill } = execution;
    // Only these would do harm twice, and some venues give all the rest the same ExecID.
    const isOnce = fill !== undefined || kind === 'bust' || kind === 'restated' || (kind === 'replaced' && id !== '0');
    if (isOnce && !this.fills.note(working, id, fill)) return false;
    const mayBeKnown = working.unanswered === undefined || working.unanswered.resentOn !== undefined;
    this.requests.acknowledged(working);
    const change = working.changeNamedIn(report);
    if (kind !== 'rejected') this.progress(working, execution, change, report);
    else if (change !== undefined) this.requests.decline(working, change, reasonIn(report));
    else if ((report.get(Tag.ClOrdID) ?? working.clOrdId) === working.clOrdId) {
      // A duplicate's rejection says that the venue has the order, but not what became of it.
      const isDuplicate = report.get(Tag.OrdRejReason) === DUPLICATE_ORDER && mayBeKnown;
      if (!isDuplicate) this.orders.end(working, 'rejected', reasonIn(report));
      else if (!working.isInDoubt) this.requests.doubt(working);
    }
    this.requests.advance(working);
    return true;
  }

  /** It concerns only the request: the order's status in it could be ahead of a fill's report. */
  cancelReject(working: VenueOrder, reject: Incoming): void {
    const change = working.changeNamedIn(reject);
    if (change === undefined)
      return this.context.warn(`the venue refused to change ${working.order.orderId}: ${reasonIn(reject)}`);
    this.requests.decline(working, change, reasonIn(reject));
    // A venue that takes no status requests has no other way to say that an order is gone.
    if (working.isInDoubt && reject.get(Tag.CxlRejReason) === UNKNOWN_ORDER)
      this.endIfOver(working, 'rejected', reject);
    this.requests.advance(working);
  }

  private progress(working: VenueOrder, execution: Execution, change: Change | undefined, report: Incoming): void {
    const { orders, fills } = this;
    const { kind, state, fill, amends, cumulative } = execution;
    if (amends !== undefined) return fills.amend(working, amends, fill);
    if (state !== 'rejected' && kind !== 'pending') working.venueId = report.echo(Tag.OrderID) ?? working.venueId;
    const wasOpen = working.isOpen;
    if (kind === 'replaced' || kind === 'restated' || kind === 'status')
      this.takeTerms(working, execution, change, report);
    const trustsTotals = kind === 'status' || working.isInDoubt;
    if (trustsTotals && cumulative !== undefined) fills.infer(working, cumulative, execution.averagePrice, fill);
    if (fill !== undefined) fills.book(working, fill, cumulative);
    else if (state === 'working' && kind !== 'pending') orders.accept(working);
    working.isInDoubt = false;

    const isShort = cumulative !== undefined && cumulative > working.filled;
    if (isShort) {
      this.context.warn(
        `the venue has filled ${plain(cumulative)} of ${working.order.orderId}, but has reported fills of ${plain(working.filled)}`,
      );
      if (kind !== 'status') this.requests.doubt(working);
    }
    if (!wasOpen && state === 'working' && (kind === 'replaced' || working.status === 'rejected'))
      this.cancelStray(working);
    if (state === 'canceled' && change?.request.type === 'orderCancel') this.requests.remove(working, change);
    if (state !== 'filled' || !isShort) this.endIfOver(working, state, report);
  }

  private takeTerms(
    working: VenueOrder,
    { kind, state, quantity, price }: Execution,
    change: Change | undefined,
    report: Incoming,
  ): void {
    if (kind === 'replaced' && change?.request.type === 'orderReplace')
      return this.requests.replaced(working, change, change.request);
    const { order } = working;
    const terms = {
      quantity: quantity || order.quantity,
      price: order.price === undefined ? undefined : price || order.price,
    };
    const isSame = terms.quantity === order.quantity && terms.price === order.price;
    if (state !== 'working' || change !== undefined || (isSame && kind !== 'replaced')) return;
    // The venue changed it unasked, or took a replace that was sent raw, or that we had given up on.
    const id = report.echo(Tag.ClOrdID);
    if (id !== undefined && this.orders.withId(id) === working) this.orders.rename(working, id);
    if (isSame) return;
    this.orders.replace(working, { ...order, ...terms }, report.text ?? 'changed by the venue');
  }

  private cancelStray(working: VenueOrder): void {
    if (working.isStray) return;
    working.isStray = true;
    this.context.warn(
      `the venue is working ${working.order.orderId}, which was reported ${working.status}; canceling it`,
    );
    this.requests.cancelStray(working);
  }

  private endIfOver(working: VenueOrder, state: Execution['state'], report: Incoming): void {
    const { orders } = this;
    if (!working.isOpen) return;
    if (state === 'canceled' || state === 'expired') orders.end(working, state, report.text);
    else if (state === 'filled') orders.end(working, 'canceled', 'the venue has nothing left of it');
    else if (state === 'rejected' && working.status === 'pendingNew') orders.end(working, 'rejected', reasonIn(report));
    else if (state === 'rejected') {
      this.context.warn(`the venue no longer knows ${working.order.orderId}; check there whether it has filled`);
      orders.end(working, 'canceled', reasonIn(report));
    } else if (state === 'doneForDay' && (working.order.timeInForce !== 'gtc' || working.order.orderType === 'close'))
      orders.end(working, 'expired', report.text ?? 'done for the day');
  }
}

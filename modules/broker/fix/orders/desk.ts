import type { ModuleContext } from '../../../../platform/container/module.ts';
import { UserError } from '../../../../platform/model/errors.ts';
import type { FixMessage } from '../../../../platform/model/orders.ts';
import { quote } from '../../../../platform/text/format.ts';
import type { Accounts } from '../accounts.ts';
import type { Kept } from '../session/outbound.ts';
import type { Application } from '../session/receiver.ts';
import type { Session } from '../session/session.ts';
import { field } from '../wire/fields.ts';
import type { Incoming } from '../wire/incoming.ts';
import { MsgType, Tag } from '../wire/tags.ts';
import { kindOf } from './execution.ts';
import { RawMessages } from './raw-messages.ts';
import { rawOrder, valueIn } from './raw-orders.ts';
import { reasonIn } from './reasons.ts';
import { Reports } from './reports.ts';
import { PATIENCE_MS, Requests } from './requests.ts';
import { ShortSales } from './short-sales.ts';
import { type VenueOrder, VenueOrders } from './venue-orders.ts';

const NO_MATCHING_ORDER = 'D';
const ECHOED_IN_DONT_KNOW = [Tag.OrderID, Tag.ExecID, Tag.Symbol, Tag.Side, Tag.OrderQty, Tag.LastQty, Tag.LastPx];

/** Finds what each of the venue's messages is about, and asks after orders of which word may have been lost. */
export class Desk implements Application {
  readonly orders: VenueOrders;
  readonly requests: Requests;
  private readonly reports: Reports;
  private readonly raw: RawMessages;

  constructor(
    private readonly session: Session,
    private readonly accounts: Accounts,
    private readonly context: ModuleContext,
  ) {
    this.orders = new VenueOrders(() => context.now());
    const shortSales = session.options.markShort ? new ShortSales(this.orders, accounts.all) : undefined;
    this.requests = new Requests(this.orders, session, context, shortSales);
    this.reports = new Reports(this.orders, this.requests, context);
    this.raw = new RawMessages(session);
  }

  /** A raw order is booked like any other, and a raw cancel or replace is followed under its own id. */
  sendRaw(message: FixMessage): void {
    const { orders, context } = this;
    const [type, id, original] = [Tag.MsgType, Tag.ClOrdID, Tag.OrigClOrdID].map((tag) => valueIn(message, tag));
    const isOrder = type === MsgType.NewOrderSingle;
    const changed = orders.withId(original);
    if ((isOrder || changed !== undefined) && orders.withId(id) !== undefined)
      return context.warn(`sendMessage failed: the ClOrdID ${quote(id!)} has been used already`);
    const working = isOrder ? rawOrder(message, this.accounts.of(message.source)) : undefined;
    if (working !== undefined) orders.enter(working);
    const reject = (reason: string): void => working && orders.end(working, 'rejected', reason);
    try {
      const obstacle = this.requests.obstacleTo(message);
      if (obstacle !== undefined) throw new UserError(obstacle);
      const kept = this.raw.send(message.fields, reject);
      if (working !== undefined) working.unanswered = kept;
      else if (isOrder) context.warn('the fills of a raw order are not booked without its fields 11, 38, 54 and 55');
      else if (changed !== undefined && id !== undefined) orders.rememberId(id, changed);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      context.warn(`sendMessage failed: ${error.message}`);
      reject(error.message);
    }
  }

  onLoggedOn(): void {
    const { requests } = this;
    const all = [...this.orders.working.values()];
    for (const working of all) {
      if (working.isInDoubt) requests.doubt(working);
      requests.advance(working);
    }
    // A session-level Reject that was lost with the line is not resent by every venue.
    const unanswered = all.filter((working) => working.unanswered !== undefined && !working.isInDoubt);
    if (unanswered.length === 0) return;
    this.context.after(PATIENCE_MS, () => {
      for (const working of unanswered) if (working.unanswered !== undefined) requests.doubt(working);
    });
  }

  onBreak(): void {
    for (const working of this.orders.working.values()) {
      this.requests.doubt(working);
      this.requests.orphaned(working);
    }
  }

  onUnreadable(message: Incoming): void {
    const working = this.orders.namedIn(message);
    // Asking again after an answer that cannot be read would never end.
    if (working !== undefined && !working.isInDoubt) this.requests.doubt(working);
  }

  onMessage(message: Incoming): void {
    const { type } = message;
    if (type === MsgType.Reject || type === MsgType.BusinessMessageReject) return this.rejected(message);
    const isRaw = this.raw.answeredBy(message);
    const isReport = type === MsgType.ExecutionReport || type === MsgType.OrderCancelReject;
    const working = isReport ? this.orders.namedIn(message) : undefined;
    if (working !== undefined) this.report(working, message);
    else if (isReport && !isRaw) return this.unknown(message);
    if (working === undefined || isRaw) this.handOn(message);
  }

  private report(working: VenueOrder, message: Incoming): void {
    if (message.type === MsgType.OrderCancelReject) return this.reports.cancelReject(working, message);
    if (!this.reports.execution(working, message)) return;
    const kind = kindOf(message);
    if (kind === 'bust' || kind === 'correction') this.handOn(message);
  }

  private rejected(reject: Incoming): void {
    const { outbound } = this.session;
    const kept = outbound.find(Number(reject.get(Tag.RefSeqNum))) ?? this.namedById(reject);
    outbound.forget(kept);
    if (kept !== undefined && this.raw.has(kept)) this.handOn(reject);
    if (kept !== undefined) kept.sender.refused(reasonIn(reject));
    else
      this.context.warn(
        `the venue rejected a message of the type ${quote(reject.get(Tag.RefMsgType) ?? '?')}: ${reasonIn(reject)}`,
      );
  }

  /** A BusinessMessageReject need not give the number of what it rejects. */
  private namedById(reject: Incoming): Kept | undefined {
    const id = reject.get(Tag.BusinessRejectRefID);
    const working = this.orders.withId(id);
    const change = working?.changes.find(({ request }) => request.requestId === id);
    return [change?.kept, working?.unanswered, working?.inquiry].find(
      (kept) => kept?.type === reject.get(Tag.RefMsgType),
    );
  }

  private unknown(report: Incoming): void {
    const id = report.get(Tag.ClOrdID) ?? report.get(Tag.OrderID) ?? '';
    this.context.warn(`the venue reports on the unknown order ${quote(id)}; nothing is booked`);
    // What is resent may be the history of an earlier run, whose trades are good.
    if (report.type !== MsgType.ExecutionReport || report.flag(Tag.PossDupFlag) || !this.session.isUp) return;
    if (kindOf(report) === 'status' || kindOf(report) === 'rejected') return;
    const echoed = ECHOED_IN_DONT_KNOW.map((tag) => field(tag, report.echo(tag))).join('');
    this.session.outbound.send(MsgType.DontKnowTrade, echoed + field(Tag.DKReason, NO_MATCHING_ORDER));
  }

  private handOn({ pairs }: Incoming): void {
    this.orders.messages.next({
      type: 'fixMessage',
      time: this.context.now(),
      fields: pairs,
      source: this.context.urn,
    });
  }
}

import type { ModuleContext } from '../../../../platform/container/module.ts';
import { exact } from '../../../../platform/model/decimal.ts';
import { opposite } from '../../../../platform/model/market.ts';
import { Window } from '../../../../platform/model/window.ts';
import { plain, quote } from '../../../../platform/text/format.ts';
import { type Incoming, Violation } from '../wire/incoming.ts';
import { RejectReason, Tag } from '../wire/tags.ts';
import type { VenueOrder, VenueOrders } from './venue-orders.ts';

export const EXECUTIONS_KEPT = 100_000;
const COMM_TYPE = { perUnit: '1', fraction: '2' };

export interface Fill {
  readonly quantity: number;
  readonly price: number;
  readonly commission: number;
}

export function readFill(report: Incoming, { account, order }: VenueOrder): Fill {
  const [quantity, price] = [exact(report.amount(Tag.LastQty)), report.amount(Tag.LastPx)];
  if (quantity <= 0)
    throw new Violation(RejectReason.wrongValue, Tag.LastQty, 'The quantity of a fill must be above 0');
  const type = report.get(Tag.CommType);
  const value = quantity * Math.abs(price) * account.holding(order.symbol).scheme.mult;
  const units = type === COMM_TYPE.perUnit ? quantity : type === COMM_TYPE.fraction ? value : 1;
  return { quantity, price, commission: (report.amountIfGiven(Tag.Commission) ?? 0) * units };
}

/** `join` copies, so that a key does not keep its whole message alive. */
const keyOf = ({ order }: VenueOrder, execId: string): string => [order.orderId, execId].join(' ');

/** Books each execution once. */
export class Fills {
  /** By order and ExecID, since a venue may use an ExecID again on another day. What books nothing is `true`. */
  private readonly seen = new Window<string, Fill | true>(EXECUTIONS_KEPT);

  constructor(
    private readonly orders: VenueOrders,
    private readonly context: ModuleContext,
  ) {}

  /** False if the execution has been here before. */
  note(working: VenueOrder, execId: string, fill: Fill | undefined): boolean {
    const key = keyOf(working, execId);
    if (this.seen.get(key) !== undefined) return false;
    this.seen.set(key, fill ?? true);
    return true;
  }

  book(working: VenueOrder, { quantity, price, commission }: Fill, cumulative: number | undefined): void {
    if (cumulative !== undefined && cumulative > 0 && cumulative <= working.inferredThrough) return;
    this.orders.fill(working, quantity, price, commission);
    working.account.mark(this.context.now());
  }

  /** Books the fills whose reports were lost, as one, from the totals of a report that may hold a `fill` of its own. */
  infer(working: VenueOrder, cumulative: number, averagePrice: number | undefined, fill: Fill | undefined): void {
    const quantity = exact(cumulative - (fill?.quantity ?? 0) - working.filled);
    if (quantity <= 0 || !averagePrice) return;
    const price = exact(
      (cumulative * averagePrice - (fill ? fill.quantity * fill.price : 0) - working.turnover) / quantity,
    );
    this.context.warn(
      `reports of fills of ${working.order.orderId} were lost; ${plain(quantity)} at ${plain(price)} is booked from the venue's totals`,
    );
    this.book(working, { quantity, price, commission: 0 }, undefined);
    working.inferredThrough = working.filled;
  }

  /** Takes a fill back, and books its correction if there is one. The order's status stays as it is. */
  amend(working: VenueOrder, execId: string, correction: Fill | undefined): void {
    const { order, account } = working;
    const key = keyOf(working, execId);
    const fill = this.seen.get(key);
    const what = `the venue has ${correction ? 'corrected' : 'taken back'} the fill ${quote(execId)} of ${order.orderId}`;
    if (typeof fill !== 'object') return this.context.warn(`${what}, which is not known here; check the position`);
    this.seen.set(key, correction ?? true);
    this.adjust(working, fill, -1);
    if (correction !== undefined) this.adjust(working, correction, 1);
    working.inferredThrough = 0;
    account.mark(this.context.now());
    this.context.warn(`${what}; the position is now ${plain(account.holding(order.symbol).quantity)}`);
  }

  private adjust(working: VenueOrder, { quantity, price, commission }: Fill, sign: 1 | -1): void {
    const { order, account } = working;
    const trade = sign > 0 ? order : { ...order, side: opposite(order.side) };
    working.filled = exact(working.filled + sign * quantity);
    working.turnover += sign * quantity * price;
    for (const roundTrip of account.fill(trade, quantity, price, sign * commission, this.context.now()))
      this.orders.messages.next(roundTrip);
  }
}

import type { OrderCancel, OrderReplace } from '../../../../platform/model/orders.ts';
import { Window } from '../../../../platform/model/window.ts';
import { OrderLedger, WorkingOrder } from '../../../../platform/trading/order-ledger.ts';
import type { Kept } from '../session/outbound.ts';
import { field } from '../wire/fields.ts';
import type { Incoming } from '../wire/incoming.ts';
import { SideCode, Tag } from '../wire/tags.ts';

export const REQUEST_IDS_KEPT = 50_000;

export type Request = OrderCancel | OrderReplace;

/** A cancel or a replace, from when it is asked for until the venue answers. */
export interface Change {
  readonly request: Request;
  /** Set once it has been sent. */
  kept: Kept | undefined;
}

/** An order, and what the venue knows of it. */
export class VenueOrder extends WorkingOrder {
  /** The order's own id, then that of each replace that the venue took. */
  clOrdId = this.order.orderId;
  venueId: string | undefined;
  /** As it was sent. Every request about the order has to repeat it. */
  sideCode: string = SideCode[this.order.side];
  /** Its NewOrderSingle, until the venue answers. */
  unanswered: Kept | undefined;
  /** Its OrderStatusRequest, likewise. */
  inquiry: Kept | undefined;
  /** Oldest first. */
  changes: Change[] = [];
  /** A message about it may have been lost for good. */
  isInDoubt = false;
  /** It was reported as ended while the venue worked it, and a cancel has gone out for that. */
  isStray = false;
  /** Fills up to this CumQty were booked from the venue's totals, so their own reports must not be. */
  inferredThrough = 0;

  /** The fields that name it. */
  get ids(): string {
    return this.named(this.clOrdId);
  }

  /** The fields that name it in a request with this id. */
  idsFor(requestId: string): string {
    return field(Tag.OrigClOrdID, this.clOrdId) + this.named(requestId);
  }

  changeNamedIn(message: Incoming): Change | undefined {
    const id = message.get(Tag.ClOrdID);
    return this.changes.find(({ request, kept }) => kept !== undefined && request.requestId === id);
  }

  private named(clOrdId: string): string {
    return field(Tag.OrderID, this.venueId) + field(Tag.ClOrdID, clOrdId) + field(Tag.Side, this.sideCode);
  }
}

/** The ledger, with each order to be found by any ClOrdID that it has had. */
export class VenueOrders extends OrderLedger<VenueOrder> {
  private readonly inUse = new Map<string, VenueOrder>();
  private readonly retired = new Window<string, VenueOrder>(REQUEST_IDS_KEPT);

  withId(id: string | undefined): VenueOrder | undefined {
    return id === undefined ? undefined : (this.find(id) ?? this.inUse.get(id) ?? this.retired.get(id));
  }

  namedIn(message: Incoming): VenueOrder | undefined {
    return (
      this.withId(message.get(Tag.ClOrdID)) ?? this.withId(message.get(Tag.OrigClOrdID)) ?? this.withVenueId(message)
    );
  }

  addId(id: string, order: VenueOrder): void {
    this.inUse.set(id, order);
  }

  rename(order: VenueOrder, clOrdId: string): void {
    this.retireId(order.clOrdId);
    order.clOrdId = clOrdId;
    this.addId(clOrdId, order);
  }

  retireId(id: string): void {
    const order = this.inUse.get(id);
    if (order === undefined) return;
    this.inUse.delete(id);
    this.rememberId(id, order);
  }

  /** Only for a while. */
  rememberId(id: string, order: VenueOrder): void {
    this.retired.set(id, order);
  }

  /** What the venue does unasked may come with its own id alone. */
  private withVenueId(message: Incoming): VenueOrder | undefined {
    const id = message.get(Tag.OrderID);
    if (id === undefined || message.get(Tag.ClOrdID) !== undefined) return undefined;
    for (const order of this.working.values()) if (order.venueId === id) return order;
    return undefined;
  }
}

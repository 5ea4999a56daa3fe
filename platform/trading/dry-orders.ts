import { injectable } from 'inversify';
import { Subject } from 'rxjs';
import type { Order } from '../model/orders.ts';

/** Tells observers which orders went to no broker. Nothing in an order itself says so. */
@injectable()
export class DryOrders {
  /** Fires just after the order has been emitted. */
  readonly placed = new Subject<Order>();
}

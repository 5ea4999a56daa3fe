import { exact } from '../../platform/model/decimal.ts';
import {
  type ExecutionReport,
  type Order,
  type OrderReplace,
  type OrderStatus,
  withTerms,
} from '../../platform/model/orders.ts';
import type { Route } from './route.ts';

export const REPORTS_KEPT_PER_ORDER = 1000;
const NO_REPLACES: readonly OrderReplace[] = [];

/** One of a strategy's orders, with how far it has come. */
export interface OwnOrder extends Order {
  readonly status: OrderStatus;
  readonly cumulativeQuantity: number;
  readonly leavesQuantity: number;
}

/** What a strategy has asked and heard about one order. */
export class TrackedOrder {
  /** The replaces that the broker has not answered yet, oldest first. */
  private replaces = NO_REPLACES;

  /** `route` is undefined in a dry run. */
  constructor(
    public order: Order,
    readonly route: Route | undefined,
    readonly reports: ExecutionReport[] = [],
  ) {}

  /** The order as it will be if the broker takes every replace. */
  get asked(): Order {
    return this.replaces.reduce(withTerms, this.order);
  }

  get progress(): OwnOrder {
    const { order } = this;
    const { status = 'pendingNew', cumulativeQuantity = 0 } = this.reports.at(-1) ?? {};
    return { ...order, status, cumulativeQuantity, leavesQuantity: exact(order.quantity - cumulativeQuantity) };
  }

  replace(request: OrderReplace): void {
    if (this.route === undefined) this.order = withTerms(this.order, request);
    else this.replaces = [...this.replaces, request];
  }

  refuse(requestId: string): void {
    this.replaces = this.replaces.filter((replace) => replace.requestId !== requestId);
  }

  hear(report: ExecutionReport): void {
    const { reports } = this;
    if (reports.push(report) > REPORTS_KEPT_PER_ORDER) reports.shift();
    if (report.status !== 'replaced') return;
    // A broker may change a quantity unasked, as for the other exit of a bracket that has filled in part.
    const asked = this.replaces[0]?.quantity === report.quantity ? this.replaces[0] : undefined;
    if (asked !== undefined) this.replaces = this.replaces.slice(1);
    this.order = withTerms(this.order, asked ?? { ...this.order, quantity: report.quantity });
  }
}

import type { ExecutionReport, Order, OrderStatus } from '../../platform/model/orders.ts';
import type { Route } from './route.ts';
import { TrackedOrder } from './tracked-order.ts';

const STATUSES: readonly OrderStatus[] = [
  'pendingNew',
  'new',
  'partiallyFilled',
  'filled',
  'replaced',
  'canceled',
  'expired',
  'rejected',
];
const ORDER_WORDS = 8;
const REPORT_WORDS = 13;

const unlessNaN = (value: number): number | undefined => (Number.isNaN(value) ? undefined : value);

/**
 * A finished order with its reports, as one row of numbers. Thousands are kept and few are ever read again,
 * so the oldest is written over, and the collector has nothing to move.
 */
export class PackedOrder {
  private symbol = '';
  private side: Order['side'] = 'buy';
  private orderType: Order['orderType'] = 'market';
  private timeInForce: Order['timeInForce'] = 'gtc';
  private route: Route | undefined = undefined;
  private reasons: readonly (string | undefined)[] | undefined = undefined;
  private reportCount = 0;
  private words: number[] = [];

  pack({ order, route, reports }: TrackedOrder): this {
    ({ symbol: this.symbol, side: this.side, orderType: this.orderType, timeInForce: this.timeInForce } = order);
    this.route = route;
    this.reasons = undefined;
    this.reportCount = reports.length;
    const length = ORDER_WORDS + reports.length * REPORT_WORDS;
    // oxlint-disable-next-line unicorn/no-new-array -- one that grows by `push` would take twice the room.
    if (this.words.length < length || this.words.length > 4 * length) this.words = new Array<number>(length);
    const { words } = this;
    let at = 0;
    words[at++] = order.time;
    words[at++] = order.quantity;
    words[at++] = order.price ?? NaN;
    words[at++] = order.stopPrice ?? NaN;
    words[at++] = order.trailAmount ?? NaN;
    words[at++] = order.trailPercent ?? NaN;
    words[at++] = order.limitOffset ?? NaN;
    words[at++] = order.validUntil ?? NaN;
    for (const report of reports) {
      words[at++] = report.time;
      words[at++] = STATUSES.indexOf(report.status);
      words[at++] = report.quantity;
      words[at++] = report.price ?? NaN;
      words[at++] = report.lastQuantity;
      words[at++] = report.lastPrice;
      words[at++] = report.commission;
      words[at++] = report.cumulativeQuantity;
      words[at++] = report.leavesQuantity;
      words[at++] = report.averagePrice;
      words[at++] = report.position;
      words[at++] = report.positionPrice;
      words[at++] = report.cash;
      if (report.reason !== undefined) this.reasons ??= reports.map(({ reason }) => reason);
    }
    return this;
  }

  /** A copy, without the order's links to others, which ended with it. */
  unpack(orderId: string, source: string): TrackedOrder {
    const { symbol, side, orderType, timeInForce, words } = this;
    const [price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil] = words
      .slice(2, ORDER_WORDS)
      .map(unlessNaN);
    const terms = { quantity: words[1], price, stopPrice, trailAmount, trailPercent, limitOffset, validUntil };
    const order: Order = {
      type: 'order',
      time: words[0],
      orderId,
      symbol,
      side,
      orderType,
      timeInForce,
      source,
      ...terms,
    };
    const reports = Array.from({ length: this.reportCount }, (_, index) => this.report(order, index));
    return new TrackedOrder(order, this.route, reports);
  }

  private report({ orderId, symbol, side, source }: Order, index: number): ExecutionReport {
    const word = (offset: number): number => this.words[ORDER_WORDS + index * REPORT_WORDS + offset];
    return {
      type: 'executionReport',
      time: word(0),
      orderId,
      symbol,
      side,
      status: STATUSES[word(1)],
      quantity: word(2),
      price: unlessNaN(word(3)),
      lastQuantity: word(4),
      lastPrice: word(5),
      commission: word(6),
      cumulativeQuantity: word(7),
      leavesQuantity: word(8),
      averagePrice: word(9),
      reason: this.reasons?.[index],
      source,
      position: word(10),
      positionPrice: word(11),
      cash: word(12),
    };
  }
}

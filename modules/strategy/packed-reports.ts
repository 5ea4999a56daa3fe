import type { ExecutionReport, Order, OrderStatus } from '../../platform/model/orders.ts';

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
const WORDS = 13;

/** The reports of a finished order as one row of numbers, since thousands are kept and few are ever read again. */
export class PackedReports {
  private readonly words: number[];
  private readonly reasons: readonly (string | undefined)[] | undefined = undefined;

  constructor(reports: readonly ExecutionReport[]) {
    // oxlint-disable-next-line unicorn/no-new-array -- one that grows by `push` would take twice the room.
    const words = (this.words = new Array<number>(reports.length * WORDS));
    let at = 0;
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
  }

  unpack({ orderId, symbol, side, source }: Order): ExecutionReport[] {
    const { words } = this;
    return Array.from({ length: words.length / WORDS }, (_, index) => {
      const word = (offset: number): number => words[index * WORDS + offset];
      return {
        type: 'executionReport',
        time: word(0),
        orderId,
        symbol,
        side,
        status: STATUSES[word(1)],
        quantity: word(2),
        price: Number.isNaN(word(3)) ? undefined : word(3),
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
    });
  }
}

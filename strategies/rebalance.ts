import { BarStrategy, type Series } from 'tickwire';

/** Leaves room for commission, and for an open above the close. */
const INVESTED = 0.95;

/** Holds its symbols, which are separated by spaces, in equal parts, and evens them out on each month's first bar. */
export class Rebalance extends BarStrategy {
  private all: Series[] = [];

  override onStart(): void {
    const symbols = (this.getParameter('symbols') ?? 'ACME').split(' ');
    const period = this.getParameter('period');
    this.all = symbols.map((symbol) => this.requestBars(symbol, this.getParameter('source'), { period }));
    this.addTimer({ when: 'sessionEnd', monthdays: [1] });
  }

  override onTimer(): void {
    const worth = ({ symbol, close }: Series): number => this.account.position(symbol).quantity * close.get(0);
    // The largest go first, so that sales pay for the purchases.
    for (const { symbol } of this.all.toSorted((a, b) => worth(b) - worth(a)))
      this.orderTargetPercent({ symbol, target: INVESTED / this.all.length });
  }
}

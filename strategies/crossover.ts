import { BarStrategy, crossOver, type Line, sma } from 'tickwire';

/** Long one unit while the fast average is above the slow one. A `fast` of 1 is the close itself. */
export class Crossover extends BarStrategy {
  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private cross!: Line;

  override onStart(): void {
    const { close } = this.requestBars(this.symbol, this.getParameter('source'), {
      period: this.getParameter('period'),
    });
    const fast = sma(close, Number(this.getParameter('fast') ?? 10));
    const slow = sma(close, Number(this.getParameter('slow') ?? 30));
    this.cross = crossOver(fast, slow);
  }

  override next(): void {
    const cross = this.cross.get(0);
    if (cross > 0) this.buy({ symbol: this.symbol });
    if (cross < 0) this.close({ symbol: this.symbol });
  }
}

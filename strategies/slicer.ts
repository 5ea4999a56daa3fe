import { Strategy } from 'tickwire';

/** Buys a large quantity as slices of random size at random intervals, so that it is harder to spot. */
export class Slicer extends Strategy {
  state = { left: Number(this.getParameter('quantity') ?? 5000) };

  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private readonly meanSlice = Number(this.getParameter('slice') ?? 500);
  private readonly meanPauseMs = Number(this.getParameter('pause') ?? 5) * 1000;

  override onStart(): void {
    this.requestMarketData(this.symbol, this.getParameter('source'));
    this.pause();
  }

  override onCallback(): void {
    const price = this.book(this.symbol).bestAsk;
    if (price !== undefined) {
      const quantity = Math.min(this.state.left, Math.ceil(this.around(this.meanSlice)));
      this.buy({ symbol: this.symbol, quantity, orderType: 'limit', price });
      this.state.left -= quantity;
    }
    if (this.state.left > 0) this.pause();
    else this.notifyLow('Slicer is done', `the last slice of ${this.symbol} has been sent`);
  }

  private pause(): void {
    this.requestCallbackAfter(this.around(this.meanPauseMs));
  }

  private around(mean: number): number {
    return mean * (0.5 + this.random());
  }
}

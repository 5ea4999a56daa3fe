import { atr, BarStrategy, type Line, percentSizer, type RoundTrip, type Series, sma } from 'tickwire';

const THREE_DAYS_MS = 3 * 86_400_000;

/** Below the average, bids for a dip, with a stop two true ranges below the entry and a target one above it. */
export class Bracket extends BarStrategy {
  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private series!: Series;
  private average!: Line;
  private range!: Line;

  override onStart(): void {
    this.series = this.requestBars(this.symbol, this.getParameter('source'), { period: this.getParameter('period') });
    this.average = sma(this.series.close, 20);
    this.range = atr(this.series, 14);
    this.setSizer(percentSizer(0.5, { whole: true }));
  }

  override next(): void {
    const close = this.series.close.get(0);
    const range = this.range.get(0);
    if (this.workingOrders().length > 0 || close >= this.average.get(0)) return;
    const price = cents(close - range / 4);
    this.buyBracket({
      symbol: this.symbol,
      price,
      stopLoss: cents(price - 2 * range),
      takeProfit: cents(price + range),
      validUntil: this.now() + THREE_DAYS_MS,
    });
  }

  override onRoundTrip({ status, netPnl }: RoundTrip): void {
    if (status === 'closed') this.info(`${netPnl > 0 ? 'won' : 'lost'} ${Math.abs(netPnl).toFixed(2)}`);
  }
}

function cents(price: number): number {
  return Math.round(price * 100) / 100;
}

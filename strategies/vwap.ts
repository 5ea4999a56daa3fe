import { type Row, Strategy } from 'tickwire';

/** Builds a position in slices, and buys only while the price is below its recent volume-weighted average. */
export class Vwap extends Strategy {
  state = { ordered: 0 };

  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private readonly quantity = Number(this.getParameter('quantity') ?? 1000);
  private readonly slice = Number(this.getParameter('slice') ?? 100);

  override onStart(): void {
    const statement = `
      select price, sum(price * size) / sum(size) as vwap
      from trade#time(1 min)
      having count(*) >= 20 and price < vwap
      output first every 15 sec`;
    if (this.requestProcessedMarketData(this.symbol, this.getParameter('source') ?? 'feed', statement, 'esper') === 0)
      throw new Error('the strategy has no market data');
  }

  override onOther({ values }: Row): void {
    const { price, vwap } = values as { price: number; vwap: number };
    const quantity = Math.min(this.slice, this.quantity - this.state.ordered);
    this.info(`${price} is below the VWAP of ${vwap.toFixed(4)}`);
    this.buy({ symbol: this.symbol, quantity, orderType: 'limit', price });
    this.state.ordered += quantity;
    if (this.state.ordered >= this.quantity) this.cancelAllDataRequests();
  }
}

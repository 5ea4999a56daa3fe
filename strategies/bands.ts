import { BarStrategy, bollinger, type Line } from 'tickwire';

/** Bets on a return to the average whenever a close leaves the Bollinger bands, and draws the bands in the report. */
export class Bands extends BarStrategy {
  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private readonly quantity = Number(this.getParameter('quantity') ?? 500);
  private closes!: Line;
  private bands!: ReturnType<typeof bollinger>;

  override onStart(): void {
    const period = this.getParameter('period');
    this.closes = this.requestBars(this.symbol, this.getParameter('source'), { period }).close;
    this.bands = bollinger(this.closes, 20);
  }

  override next(): void {
    const { symbol, quantity } = this;
    const close = this.closes.get(0);
    const [top, mid, bottom] = [this.bands.top.get(0), this.bands.mid.get(0), this.bands.bottom.get(0)];
    this.plot('upper band', top, symbol);
    this.plot('lower band', bottom, symbol);

    const held = this.account.position(symbol).quantity;
    if (held === 0 && close < bottom) this.buy({ symbol, quantity });
    else if (held === 0 && close > top) this.sell({ symbol, quantity });
    else if (held > 0 ? close >= mid : held < 0 && close <= mid) this.close({ symbol });
  }
}

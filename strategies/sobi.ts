import { type Side, Strategy, type Trade } from 'tickwire';

/**
 * Static order book imbalance. It buys when the sell side's volume lies further from the last price than the
 * buy side's does, and sells when it is the other way round. With `hedgeOrderPrice`, an opposite order follows each.
 */
export class Sobi extends Strategy {
  state = { lastLook: -Infinity };

  private readonly symbol = this.getParameter('symbol') ?? 'AAPL';
  private readonly quartile = this.number('quartile') ?? 2;
  private readonly theta = this.number('theta') ?? 0.07;
  private readonly orderPrice = this.number('orderPrice') ?? 0;
  private readonly orderVolume = this.number('orderVolume') ?? 333;
  private readonly hedgeOrderPrice = this.number('hedgeOrderPrice');
  private readonly intervalMs = (this.number('interval') ?? 3) * 1000;

  override onStart(): void {
    if (![1, 2, 3, 4].includes(this.quartile)) throw new Error('the parameter quartile has to be 1, 2, 3 or 4');
    if (this.requestMarketData(this.symbol, this.getParameter('source')) === 0)
      throw new Error('SOBI has no market data');
  }

  override onTrade({ price }: Trade): void {
    if (this.now() - this.state.lastLook < this.intervalMs) return;
    const book = this.book(this.symbol);
    if (book.bestBid === undefined || book.bestAsk === undefined) return;
    this.state.lastLook = this.now();

    const sellDistance = book.quartile('sell', this.quartile) - price;
    const buyDistance = price - book.quartile('buy', this.quartile);
    // Rounded, so that float dust never tips an imbalance that equals theta.
    const imbalance = Number((sellDistance - buyDistance).toFixed(8));
    if (Math.abs(imbalance) <= this.theta) return;

    this.quote(imbalance > 0 ? 'buy' : 'sell', price, this.orderPrice);
    if (this.hedgeOrderPrice !== undefined) this.quote(imbalance > 0 ? 'sell' : 'buy', price, this.hedgeOrderPrice);
  }

  /** A limit order `distance` away from the last price, on the side that is better for us. */
  private quote(side: Side, lastPrice: number, distance: number): void {
    const price = side === 'buy' ? lastPrice - distance : lastPrice + distance;
    this[side]({ symbol: this.symbol, quantity: this.orderVolume, orderType: 'limit', price });
  }

  private number(name: string): number | undefined {
    const text = this.getParameter(name);
    if (!text) return undefined;
    if (!Number.isFinite(Number(text))) throw new Error(`the parameter ${name} has to be a number, not "${text}"`);
    return Number(text);
  }
}

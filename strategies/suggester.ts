import { Strategy, type Trade } from 'tickwire';

/** Orders nothing itself. When one side of the book is much the deeper, it suggests joining that side. */
export class Suggester extends Strategy {
  state = { lastSuggestion: -Infinity };

  private readonly symbol = this.getParameter('symbol') ?? 'ACME';
  private readonly leastShare = Number(this.getParameter('share') ?? 0.6);
  private readonly pauseMs = Number(this.getParameter('pause') ?? 10) * 1000;

  override onStart(): void {
    this.requestMarketData(this.symbol, this.getParameter('source'));
  }

  override onTrade({ symbol, time }: Trade): void {
    if (time - this.state.lastSuggestion < this.pauseMs) return;
    const book = this.book(symbol);
    const side = book.volume('buy') > book.volume('sell') ? 'buy' : 'sell';
    const share = book.volume(side) / book.volume();
    const [best] = book.levels(side, 1);
    if (best === undefined || share < this.leastShare) return;

    this.state.lastSuggestion = time;
    const order = { symbol, side, quantity: 100, orderType: 'limit', price: best.price } as const;
    this.suggestTrade(order, Number(share.toFixed(2)), `the ${side} side is deeper`);
  }
}

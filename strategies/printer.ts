import { type Ask, type Bid, Strategy, type Trade } from 'tickwire';

/** Prints the best prices whenever they change, and every trade. */
export class Printer extends Strategy {
  override onStart(): void {
    this.requestMarketData(
      this.getParameter('symbols') ?? 'ACME',
      this.getParameter('source'),
      'TOP_OF_BOOK,LATEST_TICK',
    );
  }

  override onBid({ symbol }: Bid): void {
    this.printTop(symbol);
  }

  override onAsk({ symbol }: Ask): void {
    this.printTop(symbol);
  }

  override onTrade({ symbol, size, price }: Trade): void {
    console.log(`${symbol} traded ${size} at ${price.toFixed(2)}`);
  }

  private printTop(symbol: string): void {
    const { bestBid, bestAsk } = this.book(symbol);
    console.log(`${symbol} ${bestBid?.toFixed(2) ?? '-'} / ${bestAsk?.toFixed(2) ?? '-'}`);
  }
}

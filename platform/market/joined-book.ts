import type { Book, BookLevel, BookOrder } from '../book/book.ts';
import type { OrderBook } from '../book/order-book.ts';
import type { Funding, Side, Trade } from '../model/market.ts';
import type { Feed } from './feed.ts';

/** A book with the last funding rate beside it. */
export type FundedBook = Book & { readonly lastFunding: Funding | undefined };

/** One symbol as several feeds show it, such as one of levels, one of trades and one of funding rates. */
export class JoinedBook implements FundedBook {
  constructor(
    readonly symbol: string,
    private readonly feeds: readonly Feed[],
  ) {}

  get bestBid(): number | undefined {
    return this.depth.bestBid;
  }

  get bestAsk(): number | undefined {
    return this.depth.bestAsk;
  }

  get lastPrice(): number | undefined {
    return this.trading.lastPrice;
  }

  get lastTrade(): Trade | undefined {
    return this.trading.lastTrade;
  }

  get lastFunding(): Funding | undefined {
    return this.highest(({ lastFunding }) => lastFunding?.time ?? -1).lastFunding;
  }

  get tradedVolume(): number {
    return this.trading.tradedVolume;
  }

  get ordersPlaced(): number {
    return this.depth.ordersPlaced;
  }

  levels(side: Side, count?: number): BookLevel[] {
    return this.depth.levels(side, count);
  }

  orders(side: Side, count?: number): BookOrder[] {
    return this.depth.orders(side, count);
  }

  orderCount(side: Side): number {
    return this.depth.orderCount(side);
  }

  volume(side?: Side): number {
    return this.depth.volume(side);
  }

  quartile(side: Side, quarters: number): number {
    return this.depth.quartile(side, quarters);
  }

  weightedAverage(): number {
    return this.depth.weightedAverage();
  }

  /** The first book that holds orders and whose feed goes on; failing that, the last that holds any. */
  private get depth(): OrderBook {
    return this.highest((book, { finished }, index) => (book.volume() === 0 ? -1 : finished ? index : Infinity));
  }

  /** The book with the latest trade, or else with a bar. */
  private get trading(): OrderBook {
    return this.highest(({ lastTrade, lastPrice }) => lastTrade?.time ?? (lastPrice === undefined ? -2 : -1));
  }

  /** Of equals, the first. */
  private highest(rank: (book: OrderBook, feed: Feed, index: number) => number): OrderBook {
    let best: OrderBook | undefined;
    let bestRank = -Infinity;
    this.feeds.forEach((feed, index) => {
      const book = feed.market.book(this.symbol);
      const value = rank(book, feed, index);
      if (value > bestRank) [best, bestRank] = [book, value];
    });
    return best!;
  }
}

import { exact } from '../model/decimal.ts';
import type { Funding, Side, Trade } from '../model/market.ts';
import { BookSide, type RestingOrder, UNLISTED } from './book-side.ts';
import type { Book, BookLevel, BookOrder } from './book.ts';
import { OrderIndex } from './order-index.ts';
import { checkSide, quartileOf, weightedAverageOf } from './statistics.ts';

/** The real book of one symbol, kept by order, by level, or by both at once. */
export class OrderBook implements Book {
  readonly bids = new BookSide('buy');
  readonly asks = new BookSide('sell');
  /** Of the last trade, or the last bar's close. */
  lastPrice: number | undefined = undefined;
  lastTrade: Trade | undefined = undefined;
  lastFunding: Funding | undefined = undefined;
  tradedVolume = 0;
  /** Also the `arrival` of the newest order. */
  ordersPlaced = 0;
  private readonly byId = new OrderIndex();

  constructor(readonly symbol: string) {}

  get bestBid(): number | undefined {
    return this.bids.best?.price;
  }

  get bestAsk(): number | undefined {
    return this.asks.best?.price;
  }

  get isCrossed(): boolean {
    const bid = this.bids.best;
    const ask = this.asks.best;
    return bid !== undefined && ask !== undefined && bid.price > ask.price;
  }

  sideOf(side: Side): BookSide {
    return side === 'buy' ? this.bids : this.asks;
  }

  find(id: number): RestingOrder | undefined {
    return this.byId.find(id);
  }

  /** The book must not hold `id` yet. */
  add(side: Side, id: number, price: number, size: number): RestingOrder {
    const order = this.sideOf(side).insert(id, ++this.ordersPlaced, price, size);
    this.byId.add(order);
    return order;
  }

  /** Keeps the order's place; a size of 0 removes it. */
  resize(order: RestingOrder, size: number): void {
    this.sideOf(order.level.side).resize(order, size);
    if (size === 0) this.byId.delete(order);
  }

  /** Makes a level hold `size` in all. What is more is unlisted size; what is less comes off the front. */
  setLevel(side: Side, price: number, size: number): void {
    const bookSide = this.sideOf(side);
    const level = bookSide.levelAt(price);
    const more = exact(size - (level?.size ?? 0));
    if (more > 0) {
      if (level?.first?.id === UNLISTED) bookSide.resize(level.first, exact(level.first.size + more));
      else bookSide.insert(UNLISTED, UNLISTED, price, more);
    }
    while (level?.first !== undefined && level.size > size) {
      this.resize(level.first, Math.max(0, exact(level.first.size - (level.size - size))));
    }
  }

  noteTrade(trade: Trade): void {
    this.lastTrade = trade;
    this.lastPrice = trade.price;
    this.tradedVolume = exact(this.tradedVolume + trade.size);
  }

  levels(side: Side, count = Infinity): BookLevel[] {
    const bookSide = this.sideOf(checkSide(side));
    const result: BookLevel[] = [];
    for (let level; result.length < count && (level = bookSide.atDepth(result.length)) !== undefined;) {
      result.push({ price: level.price, size: level.size });
    }
    return result;
  }

  orders(side: Side, count = Infinity): BookOrder[] {
    const bookSide = this.sideOf(checkSide(side));
    const result: BookOrder[] = [];
    for (let depth = 0, level; result.length < count && (level = bookSide.atDepth(depth)) !== undefined; depth++) {
      const { price, first } = level;
      for (let order = first; order !== undefined && result.length < count; order = order.next) {
        result.push(order.id === UNLISTED ? { price, size: order.size } : { price, size: order.size, id: order.id });
      }
    }
    return result;
  }

  orderCount(side: Side): number {
    return this.sideOf(checkSide(side)).orderCount;
  }

  volume(side?: Side): number {
    return side === undefined ? exact(this.bids.volume + this.asks.volume) : this.sideOf(checkSide(side)).volume;
  }

  quartile(side: Side, quarters: number): number {
    return quartileOf(this.sideOf(checkSide(side)), quarters);
  }

  weightedAverage(): number {
    return weightedAverageOf(this.bids.levels, this.asks.levels);
  }
}

import type { RestingOrder } from '../../../platform/book/book-side.ts';
import { OrderBook } from '../../../platform/book/order-book.ts';
import { seededRandom, seedOf } from '../../../platform/kernel/random.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import { opposite, type Side } from '../../../platform/model/market.ts';

const CENTS = 100;
/** The book hovers around this many orders. */
const TYPICAL_ORDERS = 120;
/** A side this thin is filled up before anything is taken from it. */
const LEAST_ORDERS = 8;
const LEAST_PRICE_CENTS = 100;
const MEAN_DEPTH_TICKS = 9;
const TRADE_SHARE = 0.08;
const SIZES = [100, 100, 100, 100, 200, 200, 300, 500, 1000];

/** Made-up orders, cancels and trades for one symbol. They follow a fair price that wanders, and never cross. */
export class OrderFlow {
  private readonly random: () => number;
  /** Its prices are in cents. */
  private readonly book: OrderBook;
  private readonly orders: RestingOrder[] = [];
  private fairCents: number;
  /** Leans the depth to one side for a while, as real books do: from -1 to 1. */
  private lean = 0;
  private lastId = 0;

  constructor(
    private readonly symbol: string,
    seed: number,
  ) {
    this.random = seededRandom(seedOf(`${seed} ${symbol}`));
    this.book = new OrderBook(symbol);
    this.fairCents = (40 + (seedOf(symbol) % 160)) * CENTS;
  }

  /** Writes one update. */
  step(writer: FeedWriter): void {
    const { random, book } = this;
    this.lean = Math.max(-1, Math.min(1, this.lean * 0.999 + (random() - 0.5) * 0.08));
    this.fairCents = Math.max(2 * LEAST_PRICE_CENTS, this.fairCents * (1 + (random() - 0.5) * 6e-5));
    const thin = [book.bids, book.asks].find(({ orderCount }) => orderCount < LEAST_ORDERS);
    if (thin !== undefined) return this.add(writer, book.bids.orderCount <= book.asks.orderCount ? 'buy' : 'sell');

    // An order that the fair price has passed is soon taken.
    const stale = book.bestAsk! < this.fairCents ? 'sell' : book.bestBid! > this.fairCents ? 'buy' : undefined;
    const side = random() < 0.5 ? 'buy' : 'sell';
    if (random() < (stale ? 3 * TRADE_SHARE : TRADE_SHARE)) return this.trade(writer, stale ?? side);
    const resting = book.bids.orderCount + book.asks.orderCount;
    if (random() * (resting + TYPICAL_ORDERS) < TYPICAL_ORDERS) this.add(writer, side);
    else this.cancel(writer);
  }

  private add(writer: FeedWriter, side: Side): void {
    const { random, book } = this;
    const away = side === 'buy' ? -1 : 1;
    // A product of two draws has a long tail like an exponential's, without a logarithm that engines may round apart.
    const ticks = 1 + Math.floor(4 * random() * random() * MEAN_DEPTH_TICKS * (1 + 0.8 * away * this.lean));
    const facing = book.sideOf(opposite(side)).best?.price;
    const wanted = Math.round(this.fairCents) + away * ticks;
    const cents = facing === undefined || (wanted - facing) * away > 0 ? wanted : facing + away;
    const size = SIZES[Math.floor(random() * SIZES.length)];
    this.orders.push(book.add(side, ++this.lastId, cents, size));
    writer.add(this.symbol, side, this.lastId, cents / CENTS, size);
  }

  private cancel(writer: FeedWriter): void {
    const order = this.orders[Math.floor(this.random() * this.orders.length)];
    writer.remove(this.symbol, order.id);
    this.resize(order, 0);
  }

  private trade(writer: FeedWriter, side: Side): void {
    const order = this.book.sideOf(side).best!.first!;
    const size = Math.min(order.size, SIZES[Math.floor(this.random() * SIZES.length)]);
    writer.execute(this.symbol, side, order.id, order.level.price / CENTS, size);
    this.resize(order, order.size - size);
  }

  private resize(order: RestingOrder, size: number): void {
    this.book.resize(order, size);
    if (size > 0) return;
    this.orders[this.orders.indexOf(order)] = this.orders.at(-1)!;
    this.orders.pop();
  }
}

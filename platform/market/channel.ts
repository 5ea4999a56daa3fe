import type { BookSide } from '../book/book-side.ts';
import { UNLISTED } from '../book/book-side.ts';
import { OrderBook } from '../book/order-book.ts';
import type { Ask, Bid, MarketEvent, Side, Time } from '../model/market.ts';
import { Content } from './request.ts';

export interface Subscriber {
  readonly content: number;
  readonly observer: { next(event: MarketEvent): void };
}

interface Top {
  price: number;
  size: number;
}

/** One symbol of one feed: its book, and those who asked for its events. */
export class Channel {
  readonly book: OrderBook;
  /** The contents that anyone wants. An event that nobody wants is never made. */
  wanted = 0;
  /** The feed has had something to say about the symbol. */
  seen = false;
  /** The message at hand has changed it. */
  touched = false;
  private subscribers: readonly Subscriber[] = [];
  private muted = false;
  private readonly tops: Record<Side, Top> = { buy: { price: NaN, size: 0 }, sell: { price: NaN, size: 0 } };

  constructor(readonly symbol: string) {
    this.book = new OrderBook(symbol);
  }

  subscribe(subscriber: Subscriber): () => void {
    if ((this.wanted & Content.topOfBook) === 0) this.rememberTops();
    this.setSubscribers([...this.subscribers, subscriber]);
    return () => this.setSubscribers(this.subscribers.filter((other) => other !== subscriber));
  }

  /** While it is muted the book is kept, but no events go out. Unmuting shows everyone the book. */
  setMuted(muted: boolean, time: Time): void {
    this.muted = muted;
    this.setSubscribers(this.subscribers);
    if (muted) return;
    this.rememberTops();
    for (const subscriber of this.subscribers) this.sendSnapshot(subscriber, time);
  }

  publish(content: number, event: MarketEvent): void {
    if ((this.wanted & content) === 0) return;
    const { subscribers } = this;
    for (let index = 0; index < subscribers.length; index++) {
      if (subscribers[index].content & content) subscribers[index].observer.next(event);
    }
  }

  quote(side: Side, time: Time, price: number, size: number, action: Bid['action'], id?: number): Bid | Ask {
    return { type: side === 'buy' ? 'bid' : 'ask', time, symbol: this.symbol, price, size, action, id };
  }

  publishTops(time: Time): void {
    this.publishTop(this.book.bids, time);
    this.publishTop(this.book.asks, time);
  }

  /** The book as it stands, as `add` events, best first. */
  sendSnapshot({ content, observer }: Subscriber, time: Time): void {
    if (this.muted) return;
    for (const { side, levels } of [this.book.bids, this.book.asks]) {
      const shown = content & Content.topOfBook ? levels.slice(-1) : levels;
      for (const { price, size, first } of shown.toReversed()) {
        if (content & (Content.topOfBook | Content.levels)) observer.next(this.quote(side, time, price, size, 'add'));
        for (let order = content & Content.orders ? first : undefined; order !== undefined; order = order.next) {
          observer.next(this.quote(side, time, price, order.size, 'add', order.id === UNLISTED ? undefined : order.id));
        }
      }
    }
  }

  private publishTop({ side, best }: BookSide, time: Time): void {
    const top = this.tops[side];
    if (best === undefined) {
      if (top.size > 0) this.publish(Content.topOfBook, this.quote(side, time, top.price, top.size, 'delete'));
      top.size = 0;
    } else if (best.price !== top.price || best.size !== top.size) {
      this.publish(Content.topOfBook, this.quote(side, time, best.price, best.size, top.size > 0 ? 'change' : 'add'));
      top.price = best.price;
      top.size = best.size;
    }
  }

  private rememberTops(): void {
    for (const { side, best } of [this.book.bids, this.book.asks]) {
      this.tops[side] = { price: best?.price ?? NaN, size: best?.size ?? 0 };
    }
  }

  private setSubscribers(subscribers: readonly Subscriber[]): void {
    this.subscribers = subscribers;
    this.wanted = this.muted ? 0 : subscribers.reduce((all, { content }) => all | content, 0);
  }
}

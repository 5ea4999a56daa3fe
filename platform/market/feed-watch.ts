import { Subscription } from 'rxjs';
import type { OrderBook } from '../book/order-book.ts';
import { Directory } from '../container/directory.ts';
import type { Instance } from '../container/instance.ts';
import type { ModuleContext } from '../container/module.ts';
import { Modules } from '../container/modules.ts';
import { DAY_MS, Zone } from '../files/zones.ts';
import { exact } from '../model/decimal.ts';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import type { Feed } from './feed.ts';
import type { MarketListener } from './listener.ts';

/** How a broker or a gate follows prices: from one named feed, or from all of the agent's, later ones included. */
export class FeedWatch {
  private readonly feeds = new Set<Feed>();
  private subscription = new Subscription();
  private zone = new Zone('UTC');

  constructor(
    private readonly context: ModuleContext,
    private readonly feedName?: string,
  ) {}

  /** `listenerFor` is called once for each feed. */
  start(listenerFor?: (feed: Feed) => MarketListener): void {
    const modules = this.context.service(Modules);
    const follow = ({ module: { feed } }: Instance): void => {
      if (feed === undefined || this.feeds.has(feed)) return;
      this.feeds.add(feed);
      if (listenerFor !== undefined) this.subscription.add(feed.market.listen(listenerFor(feed)));
    };
    this.feeds.clear();
    if (this.feedName === undefined) {
      modules.running.forEach(follow);
      this.subscription.add(modules.started.subscribe(follow));
      return;
    }
    const directory = this.context.service(Directory);
    const named = this.feedName.includes('@')
      ? directory.use(this.feedName, 'feed')
      : directory.find(this.feedName, 'feed');
    if (named.module.feed === undefined) throw new UserError(`${named.urn} is not a feed`);
    follow(named);
  }

  /** The books stay readable, for the closing summary. */
  stop(): void {
    this.subscription.unsubscribe();
    this.subscription = new Subscription();
  }

  /** The books of a symbol, one for each feed that has had data for it. */
  booksOf(symbol: string): OrderBook[] {
    return this.feedsOf(symbol).map(({ market }) => market.book(symbol));
  }

  /** The feed whose book has orders for a symbol; of several, the first that goes on. */
  depthFeed(symbol: string): Feed | undefined {
    const deep = this.feedsOf(symbol).filter(({ market }) => market.book(symbol).volume() > 0);
    return deep.find((feed) => this.goesOn(feed)) ?? deep.at(-1);
  }

  /** Whether more can come from a feed. */
  goesOn(feed: Feed): boolean {
    const instance = this.context.service(Modules).get(feed.context.urn);
    return !feed.finished && instance?.isRunning === true && instance.module.feed === feed;
  }

  /** The book with the latest trade over all the feeds, or else with a bar. */
  latestBook(symbol: string): OrderBook | undefined {
    let latest: OrderBook | undefined;
    for (const { market } of this.feeds) {
      const book = market.channels.get(symbol)?.book;
      if (book?.lastPrice === undefined) continue;
      if (latest === undefined || (book.lastTrade?.time ?? 0) > (latest.lastTrade?.time ?? 0)) latest = book;
    }
    return latest;
  }

  /** The latest trade's price over all the feeds, or else a bar's close. */
  lastPrice(symbol: string): number | undefined {
    return this.latestBook(symbol)?.lastPrice;
  }

  /** The last price or, before the first trade, the middle of the book. */
  marketPrice(symbol: string): number | undefined {
    const last = this.lastPrice(symbol);
    if (last !== undefined) return last;
    const { bestBid, bestAsk } = this.depthFeed(symbol)?.market.book(symbol) ?? {};
    return bestBid === undefined || bestAsk === undefined ? undefined : exact((bestBid + bestAsk) / 2);
  }

  /** The midnight after `time`, in the zone of the symbol's feed. */
  endOfDay(symbol: string, time: Time): Time {
    const feed = this.feedsOf(symbol).at(0) ?? [...this.feeds].find(({ wanted }) => wanted.has(symbol));
    const name = feed?.zone ?? 'UTC';
    if (this.zone.name !== name) this.zone = new Zone(name);
    return this.zone.toTime((Math.floor(this.zone.toLocal(time) / DAY_MS) + 1) * DAY_MS);
  }

  private feedsOf(symbol: string): Feed[] {
    return [...this.feeds].filter(({ market }) => market.channels.get(symbol)?.seen);
  }
}

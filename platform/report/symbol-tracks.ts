import type { OrderBook } from '../book/order-book.ts';
import type { Services } from '../container/services.ts';
import { Clock } from '../kernel/clock.ts';
import type { Channel } from '../market/channel.ts';
import type { Feed } from '../market/feed.ts';
import { Content } from '../market/request.ts';
import { exact } from '../model/decimal.ts';
import type { MarketEvent, Side } from '../model/market.ts';
import type { ExecutionReport, Order } from '../model/orders.ts';
import { onFirstStart } from '../pages/watch.ts';
import { MAX_SYMBOL_LENGTH } from '../trading/order-spec.ts';
import type { Marks, SymbolData } from './data.ts';
import type { Series, SeriesPool } from './series.ts';

/** Symbols that are only watched take half of these at most, so that there is room for those that are traded. */
export const MAX_SYMBOLS = 500;
/** Pairs of an account and a symbol. */
export const MAX_HOLDINGS = 1000;

type Sides = Readonly<Record<Side, Series>>;

const encodeMarks = ({ buy, sell }: Sides): Marks => ({ buys: buy.encode(), sells: sell.encode() });

class SymbolTrack {
  kind: SymbolData['priceKind'] = 'mid';
  readonly holdings = new Map<number, Sides & { readonly position: Series }>();
  unsent: Sides | undefined;
  private readonly channels = new Set<Channel>();
  private readonly quoteSubscriptions: (() => void)[] = [];

  constructor(
    readonly price: Series,
    private readonly clock: Clock,
  ) {}

  /** A subscriber of the channel itself does not ask the feed for anything, so it changes no run. */
  follow(channel: Channel): void {
    if (this.channels.has(channel)) return;
    this.channels.add(channel);
    channel.subscribe({ content: Content.trades | Content.barsAtOnce, observer: this });
    if (this.kind !== 'mid') return;
    const observer = { next: () => this.quoted(channel.book) };
    this.quoteSubscriptions.push(channel.subscribe({ content: Content.topOfBook, observer }));
  }

  next(event: MarketEvent): void {
    if (event.type !== 'trade' && event.type !== 'bar') return;
    if (this.kind === 'mid') {
      // Quotes stand in for a price only on a feed that has no trades.
      for (const unsubscribe of this.quoteSubscriptions.splice(0)) unsubscribe();
      this.price.clear();
      this.kind = event.type === 'bar' ? 'close' : 'trade';
    }
    this.price.add(this.clock.now, event.type === 'bar' ? event.close : event.price);
  }

  private quoted({ bestBid, bestAsk }: OrderBook): void {
    if (this.kind === 'mid' && bestBid !== undefined && bestAsk !== undefined)
      this.price.add(this.clock.now, exact((bestBid + bestAsk) / 2));
  }
}

/** Each symbol's price, and what was bought, sold and held of it. */
export class SymbolTracks {
  /** Some symbols or holdings got no chart. */
  isFull = false;
  private readonly tracks = new Map<string, SymbolTrack>();
  private readonly feeds: Feed[] = [];
  private holdings = 0;
  private readonly clock: Clock;

  constructor(
    service: Services,
    private readonly pool: SeriesPool,
  ) {
    this.clock = service(Clock);
    onFirstStart(service, ({ module: { feed } }) => feed && this.watch(feed));
  }

  fill(account: number, { symbol, side, lastPrice, position }: ExecutionReport): void {
    const track = this.traded(symbol);
    let holding = track?.holdings.get(account);
    if (holding === undefined) {
      if (track === undefined || this.holdings === MAX_HOLDINGS) return void (this.isFull = true);
      this.holdings++;
      track.holdings.set(account, (holding = { ...this.sides(), position: this.pool.create() }));
    }
    holding[side].add(this.clock.now, lastPrice);
    holding.position.add(this.clock.now, position);
  }

  /** A dry run's order is marked at its own price, or else at the market's. */
  unsent({ symbol, side, price, stopPrice }: Order): void {
    const track = this.traded(symbol);
    const at = price ?? stopPrice ?? track?.price.lastValue;
    if (track === undefined || at === undefined) return;
    (track.unsent ??= this.sides())[side].add(this.clock.now, at);
  }

  data(): SymbolData[] {
    return [...this.tracks].map(([symbol, { price, kind, holdings, unsent }]) => ({
      symbol: symbol.slice(0, MAX_SYMBOL_LENGTH),
      price: price.encode(),
      priceKind: kind,
      holdings: [...holdings].map(([account, holding]) => ({
        account,
        position: holding.position.encode(),
        ...encodeMarks(holding),
      })),
      unsent: unsent && encodeMarks(unsent),
    }));
  }

  private watch(feed: Feed): void {
    this.feeds.push(feed);
    // A set's iterator goes on to what is added later, as long as it has not reached the end.
    const symbols = feed.wanted.values();
    let followed = 0;
    const followNew = (): void => {
      for (; followed < feed.wanted.size; followed++) {
        const symbol = symbols.next().value!;
        this.track(symbol, MAX_SYMBOLS / 2)?.follow(feed.market.channel(symbol));
      }
    };
    followNew();
    feed.demands.subscribe(followNew);
  }

  /** A simulator can fill a symbol that no strategy has asked a feed for. */
  private traded(symbol: string): SymbolTrack | undefined {
    const known = this.tracks.get(symbol);
    if (known !== undefined) return known;
    const track = this.track(symbol, MAX_SYMBOLS);
    for (const { market } of this.feeds) {
      const channel = market.channels.get(symbol);
      if (channel !== undefined) track?.follow(channel);
    }
    return track;
  }

  private track(symbol: string, limit: number): SymbolTrack | undefined {
    if (!this.tracks.has(symbol)) {
      if (this.tracks.size < limit) this.tracks.set(symbol, new SymbolTrack(this.pool.create(), this.clock));
      else this.isFull = true;
    }
    return this.tracks.get(symbol);
  }

  private sides(): Sides {
    return { buy: this.pool.create(), sell: this.pool.create() };
  }
}

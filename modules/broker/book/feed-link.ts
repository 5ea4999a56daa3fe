import type { RestingOrder } from '../../../platform/book/book-side.ts';
import type { OrderBook } from '../../../platform/book/order-book.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import type { FeedWatch } from '../../../platform/market/feed-watch.ts';
import type { Feed } from '../../../platform/market/feed.ts';
import type { MarketListener } from '../../../platform/market/listener.ts';
import type { Dividend, Funding, Marketstat, Side, Time, Trade } from '../../../platform/model/market.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Exchange } from './exchange.ts';
import type { Payments } from './payments.ts';
import type { SymbolMarket } from './symbol-market.ts';

/** Valuing an account takes time for each position, so one with more than these is valued once a second, not at each trade. */
const FEW_POSITIONS = 8;
const SECOND_MS = 1000;

/** Brings one feed's messages to the simulator. It runs for every message, so it does little unless an order is near. */
export class FeedLink implements MarketListener {
  private readonly unsettled: SymbolMarket[] = [];
  private lastFullMark: Time = -Infinity;
  private lastMarket: SymbolMarket | undefined = undefined;
  private hasWarned = false;

  constructor(
    private readonly feed: Feed,
    private readonly context: ModuleContext,
    private readonly watch: FeedWatch,
    private readonly exchange: Exchange,
    private readonly payments: Payments,
    private readonly accounts: readonly Account[],
  ) {}

  onOrderAdded(book: OrderBook, order: RestingOrder): void {
    const market = this.marketOf(book);
    if (market !== undefined && this.leads(market)) market.restingFills.onOffer(order);
  }

  onLevel(book: OrderBook, side: Side, price: number): void {
    const market = this.marketOf(book);
    if (market !== undefined && this.leads(market) && market.restingFills.onLevel(side, price))
      this.settleLater(market);
  }

  onExecution(book: OrderBook, trade: Trade, side: Side, order: RestingOrder | undefined): void {
    const market = this.onTrade(book, trade);
    if (market !== undefined && this.leads(market)) market.restingFills.onExecution(trade, side, order);
  }

  onPrint(book: OrderBook, trade: Trade, kind: 'plain' | 'hidden' | 'cross'): void {
    const market = this.onTrade(book, trade);
    if (market === undefined || kind === 'cross') return;
    // A feed of orders has its own trades. One of levels often has them in a second file.
    const { hasOrderIds } = market.queue;
    if (!hasOrderIds || market.feed === this.feed) market.restingFills.onPrint(trade, kind === 'plain' && !hasOrderIds);
  }

  onEvent(_book: OrderBook, event: Marketstat | Dividend | Funding): void {
    if (event.type === 'dividend') this.payments.onDividend(event);
    else if (event.type === 'funding') this.payments.onFunding(event);
  }

  onMessageEnd(): void {
    while (this.unsettled.length > 0) this.unsettled.pop()!.restingFills.settle();
    if (this.exchange.ready.length > 0) this.exchange.workReady();
  }

  private marketOf({ symbol }: OrderBook): SymbolMarket | undefined {
    if (this.lastMarket?.symbol !== symbol) this.lastMarket = this.exchange.markets.get(symbol);
    return this.lastMarket;
  }

  private onTrade(book: OrderBook, trade: Trade): SymbolMarket | undefined {
    const { ready } = this.exchange;
    const market = this.marketOf(book);
    this.markAccounts(trade.time);
    if (market === undefined) return undefined;
    market.noteRealTrade(trade);
    market.stops.buy.onTrade(trade.price, ready);
    market.stops.sell.onTrade(trade.price, ready);
    return market;
  }

  private markAccounts(time: Time): void {
    const marksAll = time - this.lastFullMark >= SECOND_MS;
    if (marksAll) this.lastFullMark = time;
    for (const account of this.accounts) if (marksAll || account.held.length <= FEW_POSITIONS) account.mark(time);
  }

  /** Whether the symbol trades in this feed's book. The first feed to show one keeps that role until it ends. */
  private leads(market: SymbolMarket): boolean {
    return market.feed === this.feed || this.takesOver(market);
  }

  private takesOver(market: SymbolMarket): boolean {
    const { feed, symbol } = market;
    if (feed === undefined || !this.watch.goesOn(feed)) {
      market.follow(this.feed);
      this.settleLater(market);
      return true;
    }
    if (!this.hasWarned) {
      const [first, second] = [feed.context.name, this.feed.context.name];
      this.context.warn(`${first} and ${second} both have a book for ${symbol}; orders trade in that of ${first}`);
    }
    this.hasWarned = true;
    return false;
  }

  private settleLater(market: SymbolMarket): void {
    if (!this.unsettled.includes(market)) this.unsettled.push(market);
  }
}

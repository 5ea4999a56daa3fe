import type { Observable } from 'rxjs';
import type { Module, ModuleContext, StopReason } from '../../../platform/container/module.ts';
import { Clock, Phase } from '../../../platform/kernel/clock.ts';
import { FeedWatch } from '../../../platform/market/feed-watch.ts';
import type { Feed } from '../../../platform/market/feed.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import { isOrderRequest, type Message } from '../../../platform/model/messages.ts';
import { counted } from '../../../platform/text/format.ts';
import { summarizeAccount } from '../../../platform/trading/account-summary.ts';
import { Account } from '../../../platform/trading/account.ts';
import type { BarBroker, Filler } from '../../../platform/trading/bar-broker.ts';
import { orderFrom } from '../../../platform/trading/order-spec.ts';
import { BarOrder } from './bar-order.ts';
import type { Costs } from './costs.ts';
import type { FundHistory, OrderHistory } from './histories.ts';
import { Listing } from './listing.ts';
import { Matcher } from './matcher.ts';
import type { Options } from './options.ts';

/** What the options' files have been made into. */
export interface Parts {
  readonly costsFor: (symbol: string) => Costs;
  readonly filler: Filler | undefined;
  readonly orderHistory: OrderHistory | undefined;
  readonly fundHistory: FundHistory | undefined;
}

/** The broker that fills orders on bars. All strategies share its one account. */
export class BarSimulator implements Module, BarBroker {
  readonly broker = this;
  readonly isAvailable = true;
  readonly accounts: readonly Account[];
  readonly messages: Observable<Message>;
  readonly cheatsOnOpen: boolean;
  matchedAt: Time = NaN;
  /** The time of the bars that were matched then. On the wall's clock it is a little earlier. */
  private matchedBarTime: Time = NaN;
  private readonly account: Account;
  private readonly matcher: Matcher;
  private readonly watch: FeedWatch;
  private readonly clock: Clock;
  private readonly listings = new Map<string, Listing>();
  /** The first `freshCount` have a bar that waits to be matched. */
  private readonly fresh: Listing[] = [];
  private freshCount = 0;
  private cashToAdd = 0;
  private firstStrategy: string | undefined;
  private pastOrders = 0;

  constructor(
    private readonly options: Options,
    private readonly context: ModuleContext,
    private readonly parts: Parts,
  ) {
    const [fundStartValue, cash] = parts.fundHistory?.rows[0].numbers ?? [options.fundStartVal, options.cash];
    this.account = new Account(context.urn, {
      cash,
      fundStartValue,
      fundMode: options.fundMode,
      shortCash: options.shortCash,
      schemeFor: (symbol) => parts.costsFor(symbol).scheme,
      priceOf: (symbol) => this.find(symbol)?.last?.close,
    });
    this.accounts = [this.account];
    this.cheatsOnOpen = options.coo;
    this.clock = context.service(Clock);
    this.matcher = new Matcher(options, this.account, parts.filler, () => this.clock.now);
    this.messages = this.matcher.ledger.messages;
    this.watch = new FeedWatch(context, options.feed);
  }

  start(): void {
    this.watch.start((feed) => ({ onBar: (bar) => this.takeBar(bar, feed) }));
  }

  stop(reason: StopReason): void {
    this.watch.stop();
    while (this.freshCount > 0) this.fresh[--this.freshCount].fresh = undefined;
    if (reason === 'shutdown') return;
    for (const working of this.matcher.ledger.working.values())
      this.matcher.end(working, 'canceled', `${this.context.urn} has stopped`);
  }

  accountOf(source: string): Account {
    this.firstStrategy ??= source;
    return this.account;
  }

  addCash(_source: string, amount: number): void {
    this.cashToAdd += amount;
  }

  receive(message: Message): void {
    if (!isOrderRequest(message)) return;
    const { now } = this.clock;
    const isNew = message.type === 'order';
    const working = isNew
      ? new BarOrder(message, this.account, this.listing(message.symbol))
      : this.matcher.change(message);
    working?.place(
      now === this.matchedAt ? this.matchedBarTime : now,
      this.cheatsOnOpen && working.listing.fresh !== undefined,
    );
    if (isNew) this.matcher.submit(working!);
  }

  summary(): string[] {
    const working = [...this.matcher.ledger.working.values()];
    const unpriced = new Set(working.filter(({ listing }) => !listing.last).map(({ order }) => order.symbol));
    const unused = [...(this.options.bySymbol?.keys() ?? [])].filter((symbol) => !this.listings.has(symbol));
    const unbooked = this.parts.orderHistory?.left ?? 0;
    return [
      ...summarizeAccount(this.account),
      ...(unpriced.size > 0
        ? [`no bars came for ${[...unpriced].slice(0, 10).join(', ')}, so nothing could fill`]
        : []),
      ...(unused.length > 0
        ? [`no bars came for ${unused.slice(0, 10).join(', ')}, whose own scheme went unused`]
        : []),
      ...(unbooked > 0 ? [`no bar reached ${counted(unbooked, 'row')} of the order history`] : []),
    ];
  }

  /** With one symbol, the map is never searched. */
  private find(symbol: string): Listing | undefined {
    const recent = this.fresh.length > 0 ? this.fresh[0] : undefined;
    return recent?.holding.symbol === symbol ? recent : this.listings.get(symbol);
  }

  private listing(symbol: string): Listing {
    let listing = this.find(symbol);
    if (listing === undefined) {
      listing = new Listing(this.account.holding(symbol), this.parts.costsFor(symbol));
      this.listings.set(symbol, listing);
    }
    return listing;
  }

  private takeBar(bar: Bar, feed: Feed): void {
    const listing = this.listing(bar.symbol);
    if (listing.fresh !== undefined && listing.feed === feed) this.step();
    if (!listing.take(bar, feed)) return;
    if (this.freshCount === 0) this.clock.inPhase(Phase.matching, this.step);
    this.fresh[this.freshCount++] = listing;
  }

  private readonly step = (): void => {
    if (this.freshCount === 0) return;
    try {
      this.matchFreshBars();
    } catch (error) {
      this.context.fail(error);
    }
  };

  private matchFreshBars(): void {
    const { account, fresh, freshCount, cashToAdd, parts } = this;
    this.matchedAt = this.clock.now;
    this.matchedBarTime = fresh[0].fresh!.time;
    const lastFundValue = cashToAdd === 0 ? NaN : account.fundValue;
    this.matcher.checkSubmitted();
    for (let index = 0; index < freshCount; index++) {
      this.chargeInterest(fresh[index]);
      if (parts.orderHistory !== undefined) this.bookPastOrders(parts.orderHistory, fresh[index]);
    }
    this.matcher.match();
    for (let index = 0; index < freshCount; index++) {
      const listing = fresh[index];
      listing.last = listing.fresh;
      if (!listing.holding.scheme.stockLike) account.credit(listing.holding.settle(listing.fresh!.close));
    }
    if (cashToAdd !== 0) account.addCash(cashToAdd, lastFundValue);
    this.cashToAdd = 0;
    parts.fundHistory?.apply(account, fresh[0]);
    while (this.freshCount > 0) fresh[--this.freshCount].fresh = undefined;
    account.mark(this.matchedAt);
  }

  private chargeInterest(listing: Listing): void {
    const { costs, holding, last } = listing;
    if (costs.interest === undefined || holding.quantity === 0 || last === undefined) return;
    const days = listing.dayOf(listing.fresh!) - listing.dayOf(last);
    if (days === 0) return;
    const interest = costs.interest(holding.quantity, holding.averagePrice, days);
    this.account.credit(-interest);
    if (this.options.int2pnl) this.account.roundTrips.charge(holding.symbol, interest);
  }

  private bookPastOrders(history: OrderHistory, listing: Listing): void {
    const { matcher, context } = this;
    for (let row; (row = history.take(listing)) !== undefined;) {
      const [signed, price] = row.numbers;
      const side = signed > 0 ? 'buy' : 'sell';
      const order = orderFrom(
        { symbol: listing.holding.symbol, side, quantity: Math.abs(signed), orderType: 'limit', price },
        `history-${++this.pastOrders}`,
        context.now(),
        this.firstStrategy ?? context.urn,
      );
      const working = new BarOrder(order, this.account, listing);
      matcher.ledger.enter(working);
      matcher.ledger.accept(working);
      matcher.execute(working, order.quantity, price);
    }
  }
}

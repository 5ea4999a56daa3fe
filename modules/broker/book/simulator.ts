import type { Observable } from 'rxjs';
import type { Book } from '../../../platform/book/book.ts';
import type { Module, ModuleContext, StopReason } from '../../../platform/container/module.ts';
import { FeedWatch } from '../../../platform/market/feed-watch.ts';
import type { Side } from '../../../platform/model/market.ts';
import { isOrderRequest, type Message } from '../../../platform/model/messages.ts';
import { grouped } from '../../../platform/text/format.ts';
import { summarizeAccount } from '../../../platform/trading/account-summary.ts';
import { Account } from '../../../platform/trading/account.ts';
import type { Broker } from '../../../platform/trading/broker.ts';
import { faultOf } from '../../../platform/trading/order-spec.ts';
import type { Scheme } from '../../../platform/trading/scheme.ts';
import { Exchange } from './exchange.ts';
import { FeedLink } from './feed-link.ts';
import { Payments } from './payments.ts';
import { SimulatedOrder } from './simulated-order.ts';

export interface SimulatorSettings {
  readonly feed: string | undefined;
  readonly latencyMs: number;
  readonly cash: number;
  readonly schemeFor: (symbol: string) => Scheme;
}

/** The book simulator as the container and the strategies see it. */
export class BookSimulator implements Module, Broker {
  readonly broker: Broker = this;
  readonly isAvailable = true;
  readonly accounts: Account[] = [];
  readonly messages: Observable<Message>;
  private readonly bySource = new Map<string, Account>();
  private readonly watch: FeedWatch;
  private readonly exchange: Exchange;
  private readonly payments: Payments;

  constructor(
    private readonly context: ModuleContext,
    private readonly settings: SimulatorSettings,
  ) {
    this.watch = new FeedWatch(context, settings.feed);
    this.exchange = new Exchange(context, this.watch);
    this.payments = new Payments(context, this.watch, this.accounts);
    this.messages = this.exchange.ledger.messages;
    this.messages.subscribe((message) => {
      if (message.type === 'executionReport' && message.lastQuantity > 0)
        this.payments.onFill(this.accountOf(message.source), message.symbol);
    });
  }

  start(): void {
    this.watch.start(
      (feed) => new FeedLink(feed, this.context, this.watch, this.exchange, this.payments, this.accounts),
    );
    this.payments.resume();
  }

  /** Orders cannot keep their place in a book that the simulator no longer follows. */
  stop(reason: StopReason): void {
    this.watch.stop();
    if (reason === 'shutdown') return;
    const { exchange } = this;
    for (const working of exchange.ledger.working.values()) exchange.cancel(working, `${this.context.urn} has stopped`);
  }

  emit(): Observable<Message> {
    return this.messages;
  }

  receive(request: Message, from: string): void {
    if (!isOrderRequest(request)) return;
    const { exchange } = this;
    if (request.type === 'order') {
      const working = new SimulatedOrder(request, this.accountOf(request.source));
      if (!exchange.ledger.enter(working)) return;
      // A strategy's own order was checked when it was made.
      if (from !== request.source) working.fault = faultOf(request);
    }
    const { latencyMs } = this.settings;
    if (latencyMs === 0) exchange.handle(request);
    else this.context.after(latencyMs, () => exchange.handle(request));
  }

  accountOf(source: string): Account {
    let account = this.bySource.get(source);
    if (account !== undefined) return account;
    account = new Account(source, {
      cash: this.settings.cash,
      schemeFor: this.settings.schemeFor,
      priceOf: (symbol) => this.watch.lastPrice(symbol),
      simulatedPriceOf: (symbol) => this.exchange.markets.get(symbol)?.lastTrade?.price,
    });
    this.bySource.set(source, account);
    this.accounts.push(account);
    return account;
  }

  simulatedBook(symbol: string): Book {
    return this.exchange.market(symbol).book;
  }

  sizeAhead(orderId: string): number | undefined {
    const working = this.exchange.ledger.working.get(orderId);
    return working && this.exchange.market(working.order.symbol).queue.sizeAhead(working);
  }

  matchedVolume(symbol: string, side: Side): number {
    return this.exchange.markets.get(symbol)?.matched[side] ?? 0;
  }

  status(): string {
    return `${grouped(this.exchange.ledger.working.size)} working`;
  }

  summary(): string[] {
    return this.accounts.flatMap((account) => [...summarizeAccount(account), ...this.payments.summaryOf(account)]);
  }
}

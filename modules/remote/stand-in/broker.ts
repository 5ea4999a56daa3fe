import type { Observable } from 'rxjs';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import { FeedWatch } from '../../../platform/market/feed-watch.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Side } from '../../../platform/model/market.ts';
import type { Message } from '../../../platform/model/messages.ts';
import { type ExecutionReport, isFinal } from '../../../platform/model/orders.ts';
import { type Link, type LinkEnd, MAX_BACKLOG } from '../../../platform/network/link/link.ts';
import type { Held, Item } from '../../../platform/network/link/schema.ts';
import { counted, printable } from '../../../platform/text/format.ts';
import { summarizeAccount } from '../../../platform/trading/account-summary.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Broker } from '../../../platform/trading/broker.ts';
import { OrderLedger, WorkingOrder } from '../../../platform/trading/order-ledger.ts';
import { isForBroker, liveMark } from '../for-broker.ts';
import { MirroredAccount } from './mirrored-account.ts';
import { StandIn } from './stand-in.ts';

/** A broker or a gate of another agent. */
export class BrokerStandIn extends StandIn implements Broker {
  readonly broker: Broker = this;
  readonly accounts: Account[] = [];
  readonly carriesOrders = true;
  readonly awaitsAnswers = true;
  protected readonly isNeeded = true;
  protected readonly isUrgent = false;
  /** Follows the broker's reports. It makes its own only for orders that the broker cannot answer. */
  private readonly ledger: OrderLedger;
  private readonly mirrors = new Map<string, MirroredAccount>();
  private readonly unanswered = new Set<string>();
  private readonly matched = new Map<string, number>();
  private readonly watch: FeedWatch;
  /** What was sent before the broker was first found. */
  private readonly early: Item[] = [];
  private told = { isAvailable: false, isReal: false };

  constructor(context: ModuleContext, address: string) {
    super(context, address, 'broker');
    this.ledger = new OrderLedger(() => context.now());
    this.watch = new FeedWatch(context);
  }

  get messages(): Observable<Message> {
    return this.ledger.messages;
  }

  get isAvailable(): boolean {
    return this.link !== undefined && this.told.isAvailable;
  }

  get keepsAgentUp(): boolean {
    return this.told.isReal;
  }

  get isBusy(): boolean {
    return this.unanswered.size > 0;
  }

  override start(): void {
    super.start();
    this.watch.start();
  }

  override stop(): void {
    super.stop();
    this.watch.stop();
    this.early.length = 0;
  }

  accountOf(source: string): Account {
    const { account } = this.mirrorOf(source);
    if (this.accounts.includes(account)) return account;
    this.accounts.push(account);
    this.link?.send({ is: 'openAccount', source });
    return account;
  }

  addCash(source: string, amount: number): void {
    if (this.obstacle === undefined) this.send({ is: 'addCash', source, amount });
    else this.context.warn(`no cash was added: ${this.obstacle}`);
  }

  matchedVolume(symbol: string, side: Side): number {
    return this.matched.get(`${side} ${symbol}`) ?? 0;
  }

  receive(message: Message): void {
    const { ledger, obstacle } = this;
    if (!isForBroker(message)) return;
    const account = this.accountOf(message.source);
    if (obstacle !== undefined) {
      if (message.type === 'fixMessage') this.context.warn(`a FIX message was not sent: ${obstacle}`);
      else ledger.refuse(message, account, obstacle);
      return;
    }
    if (message.type === 'order') {
      if (!ledger.enter(new WorkingOrder(message, account))) return;
      // The broker says nothing of a held order until its bracket is complete.
      if (message.transmit !== false) this.unanswered.add(message.orderId);
    }
    this.send({ is: 'message', message, isLive: liveMark(message, this.context) });
  }

  onItem(item: Item): void {
    if (item.is === 'available') this.told = item;
    else if (item.is === 'account') this.mirrorOf(item.source).restate(item, this.context.now());
    else if (item.is === 'message') {
      if (item.message.type === 'executionReport') this.follow(item.message, item.held);
      this.ledger.messages.next(item.message);
      this.context.service(Mailboxes).drain();
    }
  }

  summary(): string[] {
    return this.accounts.flatMap(summarizeAccount);
  }

  protected opening(): object {
    return {};
  }

  protected onLinked(link: Link): void {
    for (const { name } of this.accounts) link.send({ is: 'openAccount', source: name });
    for (const item of this.early.splice(0)) link.send(item);
  }

  /** A simulator's orders go with it, and a real broker's do not. */
  protected onUnlinked({ reason, how }: LinkEnd): void {
    const { ledger, context } = this;
    const cause = printable(reason);
    const mayLiveOn = this.told.isReal;
    if (how !== 'refused') context.warn(`${cause}; orders are rejected until it is back`);
    if (mayLiveOn && ledger.working.size > 0)
      context.warn(`nothing more is known of ${counted(ledger.working.size, 'working order')}; ask the venue`);
    for (const working of mayLiveOn ? [] : ledger.working.values())
      ledger.end(working, working.status === 'pendingNew' ? 'rejected' : 'canceled', `${this.address}: ${cause}`);
    this.unanswered.clear();
  }

  /** Why nothing can be sent now. */
  private get obstacle(): string | undefined {
    const { link, address } = this;
    if (link === undefined && this.hasBeenLinked) return `${address} is not there`;
    return (link?.backlog ?? this.early.length) >= MAX_BACKLOG ? `${address} is too far behind` : undefined;
  }

  private mirrorOf(source: string): MirroredAccount {
    const { mirrors, watch } = this;
    if (!mirrors.has(source)) mirrors.set(source, new MirroredAccount(source, (symbol) => watch.lastPrice(symbol)));
    return mirrors.get(source)!;
  }

  private send(item: Item): void {
    if (this.link === undefined) this.early.push(item);
    else this.link.send(item);
  }

  private follow(report: ExecutionReport, held: Held | undefined): void {
    const { orderId, status, side, symbol, lastQuantity, cumulativeQuantity: filled } = report;
    this.unanswered.delete(orderId);
    this.mirrors.get(report.source)?.book(report, held, this.context.now());
    if (lastQuantity > 0) this.matched.set(`${side} ${symbol}`, exact(this.matchedVolume(symbol, side) + lastQuantity));
    const working = this.ledger.working.get(orderId);
    if (working === undefined || isFinal(status)) return void this.ledger.working.delete(orderId);
    const order = { ...working.order, quantity: report.quantity, price: report.price };
    Object.assign(working, { order, status, filled, turnover: filled * report.averagePrice });
  }
}

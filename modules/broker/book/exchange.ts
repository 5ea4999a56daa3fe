import type { ModuleContext } from '../../../platform/container/module.ts';
import type { FeedWatch } from '../../../platform/market/feed-watch.ts';
import { exact } from '../../../platform/model/decimal.ts';
import { type OrderReplace, type OrderRequest, withTerms } from '../../../platform/model/orders.ts';
import { type GroupActions, OrderGroups } from '../../../platform/trading/order-groups.ts';
import { OrderLedger, SIMULATED_ORDERS_KEPT } from '../../../platform/trading/order-ledger.ts';
import { faultOf } from '../../../platform/trading/order-spec.ts';
import { arrive } from './arrival.ts';
import type { Executions, SimulatedOrder } from './simulated-order.ts';
import { limitOf } from './stops.ts';
import { SymbolMarket } from './symbol-market.ts';

/** A `day` order ends this long before midnight, so that the next day's first message never meets it. */
const LAST_MOMENT_MS = 0.001;

/** The life of simulated orders, from their arrival to their end. */
export class Exchange implements Executions, GroupActions<SimulatedOrder> {
  readonly ledger: OrderLedger<SimulatedOrder>;
  /** Only of the symbols that a strategy has traded or looked at, so the others cost nothing. */
  readonly markets = new Map<string, SymbolMarket>();
  /** Orders that have just been triggered or activated. They act once the match or the feed message at hand is over. */
  readonly ready: SimulatedOrder[] = [];
  private readonly groups: OrderGroups<SimulatedOrder>;

  constructor(
    private readonly context: ModuleContext,
    private readonly watch: FeedWatch,
  ) {
    this.ledger = new OrderLedger(() => context.now(), SIMULATED_ORDERS_KEPT);
    this.groups = new OrderGroups(this.ledger, this);
  }

  market(symbol: string): SymbolMarket {
    let market = this.markets.get(symbol);
    if (market !== undefined) return market;
    market = new SymbolMarket(symbol, () => this.context.now(), this);
    market.lastTrade = this.watch.latestBook(symbol)?.lastTrade;
    market.tradedVolume = exact(this.watch.booksOf(symbol).reduce((sum, book) => sum + book.tradedVolume, 0));
    const feed = this.watch.depthFeed(symbol);
    if (feed !== undefined) market.follow(feed);
    this.markets.set(symbol, market);
    return market;
  }

  /** A request arrives. If it is an order, the ledger has entered it. */
  handle(request: OrderRequest): void {
    if (request.type === 'order') {
      const entered = this.ledger.find(request.orderId);
      if (entered !== undefined) this.admit(entered);
    } else {
      const working = this.ledger.target(request);
      if (working === undefined) return;
      if (request.type === 'orderCancel') this.end(working, 'canceled');
      else this.replace(working, request);
    }
    this.workReady();
  }

  workReady(): void {
    for (const working of this.ready) if (working.isOpen) this.work(working);
    this.ready.length = 0;
  }

  fill(working: SimulatedOrder, quantity: number, price: number): void {
    const { symbol, side } = working.order;
    const { queue, matched } = this.market(symbol);
    matched[side] = exact(matched[side] + quantity);
    this.ledger.fill(working, quantity, price);
    queue.resting(side).resize(working, working.leaves);
    if (!working.isOpen) working.expiry?.cancel();
    this.groups.filled(working, quantity);
    working.account.mark(this.context.now());
  }

  cancel(working: SimulatedOrder, reason: string): void {
    this.end(working, 'canceled', reason);
  }

  activate(child: SimulatedOrder): void {
    this.ready.push(child);
  }

  shrink(working: SimulatedOrder, quantity: number, reason: string): void {
    const { order } = working;
    this.ledger.replace(working, { ...order, quantity }, reason);
    this.market(order.symbol).queue.resting(order.side).resize(working, working.leaves);
  }

  rivalsOf(working: SimulatedOrder): Iterable<SimulatedOrder> {
    return this.groups.rivalsOf(working);
  }

  private admit(entered: SimulatedOrder): void {
    const fault = entered.order.orderType === 'close' ? 'an order at the close needs metc:broker:bars' : entered.fault;
    if (fault !== undefined) {
      this.ledger.end(entered, 'rejected', fault);
      return this.groups.refused(entered);
    }
    const transmitted = this.groups.admit(entered);
    for (const working of transmitted) this.ledger.accept(working);
    for (const working of transmitted)
      if (this.keepsTime(working) && !this.groups.isDormant(working)) this.activate(working);
  }

  private work(working: SimulatedOrder): void {
    const { symbol, side, orderType } = working.order;
    const market = this.market(symbol);
    if (!working.isActive) market.ordersPlaced++;
    working.isActive = true;
    if (orderType.startsWith('stop') && !working.isTriggered)
      market.stops[side].add(working, this.watch.lastPrice(symbol));
    else arrive(working, market, this);
  }

  private replace(working: SimulatedOrder, request: OrderReplace): void {
    const fault = faultOf(withTerms(working.order, request));
    if (fault !== undefined) return this.ledger.rejectRequest(request, fault);
    const { symbol, side, quantity } = working.order;
    const resting = this.market(symbol).queue.resting(side);
    const price = resting.priceOf(working);
    this.ledger.replace(working, request);
    if (!this.keepsTime(working) || !working.isActive) return;
    if (price !== undefined && price === limitOf(working) && request.quantity <= quantity) {
      return resting.resize(working, working.leaves);
    }
    this.withdraw(working);
    this.activate(working);
  }

  /** Sets the order's expiry. False if it has ended, now or before. */
  private keepsTime(working: SimulatedOrder): boolean {
    const { context } = this;
    const { symbol, timeInForce, validUntil = Infinity } = working.order;
    const now = context.now();
    const until = Math.min(
      validUntil,
      timeInForce === 'day' ? this.watch.endOfDay(symbol, now) - LAST_MOMENT_MS : Infinity,
    );
    const expire = (): void =>
      this.end(working, 'expired', until === validUntil ? 'validUntil has passed' : 'the day is over');
    working.expiry?.cancel();
    if (validUntil < now) expire();
    else if (until < Infinity && working.isOpen) working.expiry = context.at(until, expire);
    return working.isOpen;
  }

  private end(working: SimulatedOrder, status: 'canceled' | 'expired', reason?: string): void {
    if (!working.isOpen) return;
    if (working.isActive) this.withdraw(working);
    working.expiry?.cancel();
    this.ledger.end(working, status, reason);
    this.groups.ended(working);
  }

  private withdraw(working: SimulatedOrder): void {
    const { symbol, side } = working.order;
    const { queue, stops } = this.market(symbol);
    queue.resting(side).remove(working);
    stops[side].remove(working);
  }
}

import type { Book } from '../../platform/book/book.ts';
import type { Ask, Bar, Bid, Dividend, Funding, Marketstat, Side, Time, Trade } from '../../platform/model/market.ts';
import type {
  CancelReject,
  ExecutionReport,
  Order,
  OrderCancel,
  OrderReplace,
  RoundTrip,
} from '../../platform/model/orders.ts';
import type { OrderSpec, SidedOrderSpec } from '../../platform/trading/order-spec.ts';
import type { AccountView, BrokerStatus } from './account-view.ts';
import { attachSession } from './attachment.ts';
import type { BracketSpec, TargetSpec } from './order-helpers.ts';
import {
  bracket,
  closePosition,
  placeSized,
  setSizer,
  targetPercent,
  targetSize,
  targetValue,
} from './order-helpers.ts';
import type { OwnOrder } from './tracked-order.ts';
import type { FixFields } from './output.ts';
import type { Session } from './session.ts';
import type { Sizer } from './sizers.ts';
import type { DataRequest } from './subscriptions.ts';

/** The base of every strategy. Override the handlers that you need; they are synchronous. */
export class Strategy {
  readonly #session: Session = attachSession(this);

  /** The place to ask for data. */
  onStart(): void {}
  /** Requests end by themselves, and nothing can be ordered from here. */
  onStop(): void {}
  /** Runs after new code has taken over, with `state` carried across. */
  onReload(): void {}
  onBid(_bid: Bid): void {}
  onAsk(_ask: Ask): void {}
  onTrade(_trade: Trade): void {}
  onBar(_bar: Bar): void {}
  onMarketstat(_marketstat: Marketstat): void {}
  onDividend(_dividend: Dividend): void {}
  onFunding(_funding: Funding): void {}
  /** Gets the reports on all orders at the strategy's broker; `report.source` tells whose each is. */
  onExecutionReport(_report: ExecutionReport): void {}
  onCancelReject(_reject: CancelReject): void {}
  onRoundTrip(_roundTrip: RoundTrip): void {}
  onCallback(_data: unknown): void {}
  /** Gets whatever no other handler does, such as CEP rows. */
  onOther(_data: unknown): void {}

  /** The agent's clock. */
  now(): Time {
    return this.#session.context.now();
  }

  /** A number in [0, 1) that a replay repeats. It is seeded by the strategy's name and its parameter `seed`. */
  random(): number {
    return this.#session.random();
  }

  getURN(): string {
    return this.#session.context.urn;
  }

  /** One of this strategy's own parameters. */
  getParameter(key: string): string | undefined {
    return this.#session.parameter(key);
  }

  /** A value that all of the agent's strategies share. */
  getProperty(key: string): string | undefined {
    return this.#session.properties.get(key);
  }

  /** `undefined` removes the property. */
  setProperty(key: string, value: string | undefined): void {
    if (this.#session.permits('setProperty', 'evenOnStop')) this.#session.properties.set(key, value);
  }

  requestCallbackAfter(delayMs: number, data?: unknown): void {
    this.#session.callbacks.after(delayMs, data);
  }

  requestCallbackAt(time: Time | Date, data?: unknown): void {
    this.#session.callbacks.at(time, data);
  }

  /**
   * Asks a feed for symbols, separated by commas. `source` is an instance's name, a provider's name or a URN.
   * `content` narrows what comes, as in `'TOP_OF_BOOK,LATEST_TICK'`. Gives the request's id, or 0 if it failed.
   */
  requestMarketData(symbols: string | readonly string[], source?: string, content?: string): number {
    return this.#session.subscriptions.marketData(symbols, source, content);
  }

  /** Runs statements in the strategy's namespace of `esper` or `system`. The last one's output comes back. */
  requestCEPData(statements: string | readonly string[], source: string): number {
    return this.#session.subscriptions.cep(statements, source);
  }

  /** Market data that has passed through CEP statements. */
  requestProcessedMarketData(
    symbols: string | readonly string[],
    marketDataSource: string,
    statements: string | readonly string[],
    cepSource: string,
  ): number {
    return this.#session.subscriptions.processed(symbols, marketDataSource, statements, cepSource);
  }

  cancelDataRequest(id: number): void {
    this.#session.subscriptions.cancel(id);
  }

  cancelAllDataRequests(): void {
    this.#session.subscriptions.cancelRequests();
  }

  /** Links modules until the strategy stops. Gives the flow's id, or 0 if it failed. */
  createDataFlow(appendSink: boolean, ...requests: DataRequest[]): number {
    return this.#session.subscriptions.flow(appendSink, requests);
  }

  cancelDataFlow(id: number): void {
    this.#session.subscriptions.cancel(id);
  }

  /** The real book. */
  book(symbol: string): Book {
    return this.#session.subscriptions.book(symbol);
  }

  /** The book with simulated orders in it; with no book simulator, the real one. */
  simulatedBook(symbol: string): Book {
    return this.#session.orders.broker?.simulatedBook?.(symbol) ?? this.book(symbol);
  }

  lastTrade(symbol: string): Trade | undefined {
    return this.book(symbol).lastTrade;
  }

  lastFunding(symbol: string): Funding | undefined {
    return this.#session.subscriptions.book(symbol).lastFunding;
  }

  /** How much of all strategies' orders the book simulator has filled, on one side or on both. */
  matchedVolume(symbol: string, side?: Side): number {
    return this.#session.orders.matchedVolume(symbol, side);
  }

  /** The size that stands before a resting order at its own price, in the book simulator. */
  sizeAhead(orderId: string): number | undefined {
    return this.#session.orders.brokerOf(orderId)?.sizeAhead?.(orderId);
  }

  get account(): AccountView {
    return this.#session.account;
  }

  /** Undefined in a dry run, and before the history that is kept. */
  getPositionAsOf(time: Time | Date, symbol: string): number | undefined {
    return this.#session.account.positionAsOf(time, symbol);
  }

  getBrokers(): BrokerStatus[] {
    return this.#session.account.brokers();
  }

  /** Undefined if there is no quantity, and the sizer gives 0. */
  buy(spec: OrderSpec & { quantity: number }): Order;
  buy(spec: OrderSpec): Order | undefined;
  buy(spec: OrderSpec): Order | undefined {
    return placeSized(this.#session, spec, 'buy');
  }

  sell(spec: OrderSpec & { quantity: number }): Order;
  sell(spec: OrderSpec): Order | undefined;
  sell(spec: OrderSpec): Order | undefined {
    return placeSized(this.#session, spec, 'sell');
  }

  /** Sets what gives the quantity of an order that has none. Until then it is 1. */
  setSizer(sizer: Sizer): void {
    setSizer(this.#session, sizer);
  }

  /** Closes the position; undefined if there is none. */
  close(spec: OrderSpec): Order | undefined {
    return closePosition(this.#session, spec);
  }

  /** Trades to a position of `target` units; undefined if there is nothing to do. */
  orderTargetSize(spec: TargetSpec): Order | undefined {
    return targetSize(this.#session, spec);
  }

  /** Trades to a position worth `target`. */
  orderTargetValue(spec: TargetSpec): Order | undefined {
    return targetValue(this.#session, spec);
  }

  /** Trades to a position worth the fraction `target` of the account. */
  orderTargetPercent(spec: TargetSpec): Order | undefined {
    return targetPercent(this.#session, spec);
  }

  buyBracket(spec: BracketSpec): [entry: Order, stop: Order, target: Order] {
    return bracket(this.#session, 'buy', spec);
  }

  sellBracket(spec: BracketSpec): [entry: Order, stop: Order, target: Order] {
    return bracket(this.#session, 'sell', spec);
  }

  /** With `send` false, the request is only made, for you to `send`. Undefined if the order is not this strategy's. */
  cancelOrder(orderId: string, send = true): OrderCancel | undefined {
    return this.#session.orders.cancel(orderId, send);
  }

  /** Changes an order's quantity, prices or validity. What `changes` leaves out stays, and so does the id. */
  cancelReplace(orderId: string, changes: Partial<SidedOrderSpec>, send = true): OrderReplace | undefined {
    return this.#session.orders.replace(orderId, changes, send);
  }

  /** Gives how many cancels were sent. */
  cancelAllOrders(): number {
    return this.#session.permits('cancelAllOrders') ? this.#session.orders.cancelAll() : 0;
  }

  /** The strategy's own orders that have not ended, oldest first. */
  workingOrders(): OwnOrder[] {
    return this.#session.orders.working();
  }

  /** The reports so far on one of the strategy's own orders. */
  getExecutionReports(orderId: string): ExecutionReport[] {
    return this.#session.orders.reportsOn(orderId);
  }

  /** Sends an order, cancel or replace (told by its `type`) to the broker, and anything else to the output. */
  send(data: unknown): boolean {
    return this.#session.send(data);
  }

  /** Sends a raw FIX message through the strategy's broker, or the one named. */
  sendMessage(fields: FixFields, broker?: string | BrokerStatus): void {
    this.#session.output.fixMessage(
      fields,
      typeof broker === 'object' ? broker.urn : (broker ?? this.#session.orders.destination),
    );
  }

  /** Proposes an order, which is not checked until someone accepts it. */
  suggestTrade(order: Partial<SidedOrderSpec>, score: number, identifier: string): void {
    this.#session.output.suggest(order, score, identifier);
  }

  /** Sends an event to the strategy's subscribers. */
  sendEvent(event: object): void {
    this.#session.output.event(event);
  }

  /** Sends an event into the strategy's namespace of a CEP provider. */
  sendEventToCEP(event: object, source: string): void {
    this.#session.output.eventToCep(event, source);
  }

  /** Adds a point to a series in the report. With a `symbol`, it is drawn on that symbol's price chart. */
  plot(name: string, value: number, symbol?: string): void {
    this.#session.output.plot(name, value, symbol);
  }

  notifyLow(subject: string, body: string): void {
    this.#session.output.notify('low', subject, body);
  }

  notifyMedium(subject: string, body: string): void {
    this.#session.output.notify('medium', subject, body);
  }

  notifyHigh(subject: string, body: string): void {
    this.#session.output.notify('high', subject, body);
  }

  /** Shown only with the parameter `logLevel=debug`. */
  debug(message: string): void {
    this.#session.output.log('debug', message);
  }

  info(message: string): void {
    this.#session.output.log('info', message);
  }

  warn(message: string): void {
    this.#session.output.log('warn', message);
  }

  error(message: string): void {
    this.#session.output.log('error', message);
  }
}

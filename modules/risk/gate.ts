import type { Observable, Subscription } from 'rxjs';
import type { Module, ModuleContext } from '../../platform/container/module.ts';
import type { OptionValues } from '../../platform/container/option.ts';
import { FeedWatch } from '../../platform/market/feed-watch.ts';
import { Archive } from '../../platform/model/archive.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Message } from '../../platform/model/messages.ts';
import {
  type FixMessage,
  isFinal,
  type Order,
  type OrderReplace,
  type OrderStatus,
  withTerms,
} from '../../platform/model/orders.ts';
import { counted, grouped, printable } from '../../platform/text/format.ts';
import { BrokerLine, findBroker } from '../../platform/trading/broker-line.ts';
import { FINISHED_ORDERS_KEPT, OrderLedger } from '../../platform/trading/order-ledger.ts';
import { faultOf } from '../../platform/trading/order-spec.ts';
import { Exposure } from './exposure.ts';
import { GatedBroker } from './gated-broker.ts';
import { GuardedAccounts } from './guarded-accounts.ts';
import { KillSwitch } from './kill-switch.ts';
import { type limitOptions, Limits } from './limits.ts';

type GateOptions = OptionValues<typeof limitOptions> & { readonly broker: string; readonly feed: string | undefined };

const MSG_TYPE = 35;
/** The FIX messages that place or change orders and quotes. Sent raw, they would get round the limits. */
const TRADING_TYPES = new Set(['D', 'E', 'G', 'L', 'S', 'i', 's', 't', 'AB', 'AC', 'AJ']);

/** Stands before a broker, and passes on only what keeps within its limits. */
export class Gate implements Module {
  readonly broker: GatedBroker;
  /** Reports the gate's own rejections. The broker's messages go out through it too. */
  private readonly refusals: OrderLedger;
  private readonly exposure = new Exposure();
  private readonly ended = new Archive<OrderStatus>(FINISHED_ORDERS_KEPT);
  private readonly accounts = new GuardedAccounts();
  private readonly watch: FeedWatch;
  private readonly limits: Limits;
  private readonly killSwitch: KillSwitch;
  /** The symbols that have been warned of. */
  private readonly unpriced = new Set<string>();
  private subscription: Subscription | undefined;
  private passed = 0;
  private rejected = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly options: GateOptions,
  ) {
    this.refusals = new OrderLedger(() => context.now());
    this.broker = new GatedBroker(this.refusals.messages, options.broker, this.accounts);
    this.watch = new FeedWatch(context, options.feed);
    this.killSwitch = new KillSwitch(context, this.exposure, () => this.line);
    this.limits = new Limits(options, this.exposure, {
      position: (symbol) => this.accounts.position(symbol),
      marketPrice: (symbol) => this.watch.marketPrice(symbol),
      multiplier: ({ source, symbol }) => this.broker.accountOf(source).holding(symbol).scheme.mult,
    });
  }

  private get line(): BrokerLine {
    return this.broker.line!;
  }

  start(): void {
    const { context, options } = this;
    const instance = findBroker(options.broker, context);
    if (instance.urn === context.urn) throw new UserError('a gate cannot be its own broker');
    if (instance !== this.broker.line?.instance) {
      this.dispose();
      this.broker.line = new BrokerLine(instance, context);
      // It outlasts a stop, so that strategies go on hearing of the orders that have passed.
      this.subscription = this.line.messages.subscribe((message) => this.hear(message));
    }
    const check = (): void => this.checkLoss();
    this.watch.start(
      options.maxLoss === undefined ? undefined : () => ({ onExecution: check, onPrint: check, onBar: check }),
    );
    if (this.killSwitch.cause !== undefined) this.killSwitch.throw(this.killSwitch.cause);
  }

  stop(): void {
    this.watch.stop();
  }

  dispose(): void {
    this.subscription?.unsubscribe();
  }

  emit(): Observable<Message> {
    return this.broker.messages;
  }

  receive(message: Message): void {
    if (message.type === 'order') this.onOrder(message);
    else if (message.type === 'orderReplace') this.onReplace(message);
    else if (message.type === 'orderCancel') this.line.send(message);
    else if (message.type === 'fixMessage') this.onFixMessage(message);
  }

  kill(cause: string): string {
    const answer = `kill switch on; cancelling ${counted(this.killSwitch.throw(cause), 'order')}`;
    this.context.warn(`${answer} (${cause}); killSwitch;${this.context.urn};off releases it`);
    return answer;
  }

  release(): string {
    if (this.killSwitch.cause !== undefined) this.accounts.countAfresh();
    this.killSwitch.release();
    return 'kill switch off';
  }

  links(): string[] {
    return [this.broker.behind];
  }

  status(): string {
    const { cause } = this.killSwitch;
    return `${grouped(this.passed)} passed, ${grouped(this.rejected)} rejected${cause ? `, kill switch on (${cause})` : ''}`;
  }

  summary(): string[] {
    return [this.status()];
  }

  private onOrder(order: Order): void {
    const { orderId, parent, source } = order;
    // Orders may arrive twice.
    if (this.exposure.orders.has(orderId) || this.ended.get(orderId) !== undefined) return;
    const account = this.broker.accountOf(source);
    const hasNoParent = parent !== undefined && this.ended.get(parent) === 'rejected';
    const objection = hasNoParent ? 'another order of its bracket was rejected' : this.objectionTo(order);
    if (objection === undefined) {
      this.exposure.add(order);
      return this.line.send(order);
    }
    if (hasNoParent) this.rejected++;
    this.ended.set(orderId, 'rejected');
    this.refusals.refuse(order, account, objection);
    // An entry that is still held must not go out without its stop, nor wait for ever for its last exit.
    const entry = this.exposure.orders.get(parent ?? '')?.order;
    if (entry?.transmit !== false || entry.source !== source || hasNoParent) return;
    this.ended.set(entry.orderId, 'rejected');
    this.killSwitch.cancel(entry);
  }

  private onReplace(request: OrderReplace): void {
    const passed = this.exposure.orders.get(request.orderId);
    if (passed?.order.source !== request.source) {
      const status = this.ended.get(request.orderId);
      return this.refusals.rejectRequest(request, status ? `too late: the order is ${status}` : 'unknown order');
    }
    const objection = this.objectionTo(withTerms(passed.order, request));
    if (objection !== undefined) return this.refusals.rejectRequest(request, objection);
    this.exposure.replace(passed, request);
    this.line.send(request);
  }

  private onFixMessage(message: FixMessage): void {
    const trading = message.fields.find(([tag, value]) => tag === MSG_TYPE && TRADING_TYPES.has(value));
    if (trading === undefined) this.line.send(message);
    else this.context.warn(`a raw FIX message 35=${trading[1]} was not sent, since the limits cannot be checked on it`);
  }

  private objectionTo(order: Order): string | undefined {
    this.checkLoss();
    const { cause } = this.killSwitch;
    const objection = cause
      ? `the kill switch is on (${cause})`
      : (faultOf(order) ?? this.limits.admit(order, this.context.now()));
    if (objection === undefined) this.passed++;
    else this.rejected++;
    return objection;
  }

  /** Runs as the broker books each step, so a fill is never counted both as held and as working. */
  private hear(message: Message): void {
    this.refusals.messages.next(message);
    if (message.type !== 'executionReport' && message.type !== 'cancelReject') return;
    const passed = this.exposure.orders.get(message.orderId);
    if (passed !== undefined) this.exposure.hear(passed, message);
    if (message.type === 'cancelReject') return this.killSwitch.onCancelReject(message);
    if (passed !== undefined && isFinal(message.status)) {
      if (this.ended.get(message.orderId) === undefined) this.ended.set(message.orderId, message.status);
      this.killSwitch.onEnded(message.orderId);
    }
    if (message.lastQuantity === 0) return;
    if (passed !== undefined) this.warnIfUnpriced(message.symbol);
    this.checkLoss();
  }

  private warnIfUnpriced(symbol: string): void {
    const { options, unpriced } = this;
    if (options.maxLoss === undefined || unpriced.has(symbol) || this.watch.marketPrice(symbol) !== undefined) return;
    unpriced.add(symbol);
    this.context.warn(`its feeds have no price for ${printable(symbol)}, so maxLoss misses that position's open loss`);
  }

  private checkLoss(): void {
    const { maxLoss } = this.options;
    if (maxLoss === undefined || this.killSwitch.cause !== undefined) return;
    const { loss } = this.accounts;
    if (loss >= maxLoss) this.kill(`maxLoss is ${grouped(maxLoss)}, and the loss reached ${grouped(loss, 2)}`);
  }
}

import type { Instance } from '../../platform/container/instance.ts';
import type { ModuleContext } from '../../platform/container/module.ts';
import { Modules } from '../../platform/container/modules.ts';
import { seededRandom, seedOf } from '../../platform/kernel/random.ts';
import { UserError } from '../../platform/model/errors.ts';
import { isOrderRequest, type Message } from '../../platform/model/messages.ts';
import { SessionAccount } from './account-view.ts';
import { constructIn } from './attachment.ts';
import { Callbacks } from './callbacks.ts';
import { checkSynchronous, misspeltHandlers, type StrategyCode, WHY_SYNCHRONOUS } from './code.ts';
import { handle, handlerName } from './handlers.ts';
import { OrderDesk } from './order-desk.ts';
import { Output } from './output.ts';
import { Properties } from './properties.ts';
import { carryState } from './state.ts';
import { Strategy } from './strategy.ts';
import { Subscriptions } from './subscriptions.ts';

/** A part of a session that follows the strategy's life, and outlasts each version of its code. */
export interface SessionPart {
  /** `onStart` has returned, at the start or in a reload. */
  started?(): void;
  /** Sees each message before the handlers do. True keeps it from them. */
  receive?(message: Message, from: string): boolean;
  beginReload?(): void;
  endReload?(succeeded: boolean): void;
  stop?(): void;
}

/** `declaring` is the start of new code in a reload, when only data requests count. */
type Stage = 'stopped' | 'starting' | 'running' | 'declaring' | 'stopping';

const QUOTES = ['bid', 'ask'];
export const MAX_WARNINGS = 20;

/** Runs one strategy's code, and holds all that its API works on. */
export class Session {
  readonly properties: Properties;
  readonly output: Output;
  readonly orders: OrderDesk;
  readonly subscriptions: Subscriptions;
  readonly callbacks: Callbacks;
  readonly account: SessionAccount;
  readonly random: () => number;
  private strategy: Strategy | undefined;
  private stage: Stage = 'stopped';
  private inHandler = false;
  private hasActed = false;
  private warnings = 0;
  private readonly parts = new Map<unknown, SessionPart>();
  private interceptors: SessionPart[] = [];
  private readonly modules: Modules;

  constructor(
    readonly context: ModuleContext,
    public code: StrategyCode,
    private readonly parameters: Readonly<Record<string, string>>,
  ) {
    this.modules = context.service(Modules);
    this.properties = context.service(Properties);
    this.random = seededRandom(seedOf(`${context.name} ${this.parameter('seed') ?? ''}`));
    this.output = new Output(this);
    this.orders = new OrderDesk(this);
    this.subscriptions = new Subscriptions(this);
    this.callbacks = new Callbacks(this);
    this.account = new SessionAccount(this);
  }

  get instance(): Instance {
    return this.modules.get(this.context.urn)!;
  }

  get isDeclaring(): boolean {
    return this.stage === 'declaring';
  }

  get isStarting(): boolean {
    return this.stage === 'starting' || this.stage === 'declaring';
  }

  /** The message types that the strategy has no handler for, and that are worth not making. */
  get ignoredTypes(): readonly string[] | undefined {
    const { strategy } = this;
    return strategy?.onBid === Strategy.prototype.onBid && strategy.onAsk === Strategy.prototype.onAsk
      ? QUOTES
      : undefined;
  }

  parameter(key: string): string | undefined {
    return Object.hasOwn(this.parameters, key) ? this.parameters[key] : undefined;
  }

  /** The session's one part of this class. It is made on first use, and ends when the strategy stops. */
  part<Part extends SessionPart>(Class: new (session: Session) => Part): Part {
    let part = this.parts.get(Class) as Part | undefined;
    if (part === undefined) {
      this.parts.set(Class, (part = new Class(this)));
      if (part.receive) this.interceptors.push(part);
    }
    return part;
  }

  start(): void {
    this.stage = 'starting';
    this.construct();
    this.runOnStart();
  }

  /** `onStop` is left out for code that has failed. */
  stop(callsHandler: boolean): void {
    this.stage = 'stopping';
    try {
      if (callsHandler) this.call('onStop', (strategy) => strategy.onStop());
    } finally {
      for (const part of this.allParts()) part.stop?.();
      this.callbacks.stop();
      this.parts.clear();
      this.interceptors = [];
      this.strategy = undefined;
      this.stage = 'stopped';
    }
  }

  /**
   * Swaps the code of a running strategy. If this throws, the old code goes on as it was.
   * But what `onReload` has sent cannot be taken back, so a throw after that fails the strategy, as in any handler.
   */
  reload(code: StrategyCode): void {
    const previous = { strategy: this.strategy!, code: this.code, sizer: this.orders.sizer };
    this.hasActed = false;
    for (const part of this.allParts()) part.beginReload?.();
    try {
      [this.code, this.stage] = [code, 'declaring'];
      carryState(previous.strategy, this.construct());
      this.runOnStart();
      // Again, since an `onStart` that sets the state up must not undo what was carried over.
      carryState(previous.strategy, this.strategy!);
      this.call('onReload', (strategy) => strategy.onReload());
    } catch (error) {
      if (this.hasActed) {
        for (const part of this.allParts()) part.endReload?.(true);
        this.context.fail(error);
        throw error;
      }
      [this.strategy, this.code, this.orders.sizer, this.stage] = [
        previous.strategy,
        previous.code,
        previous.sizer,
        'running',
      ];
      for (const part of this.allParts()) part.endReload?.(false);
      throw error;
    }
    for (const part of this.allParts()) part.endReload?.(true);
  }

  receive(message: Message, from: string): void {
    const { interceptors } = this;
    for (let index = 0; index < interceptors.length; index++) if (interceptors[index].receive!(message, from)) return;
    this.dispatch(message);
  }

  /** Gives the function that hands a message to its handler later, with the account shown as it is now. */
  postpone(message: Message): () => void {
    const { account } = this;
    const { reportAtHand } = account;
    return () => {
      account.reportAtHand = reportAtHand;
      try {
        this.dispatch(message);
      } finally {
        account.reportAtHand = undefined;
      }
    };
  }

  /** Calls the message's handler. */
  dispatch(message: Message): void {
    this.inHandler = true;
    try {
      const result = handle(this.strategy!, message);
      if (result !== undefined) refusePromise(result);
    } catch (error) {
      throw this.code.explain(error, `in ${handlerName(message)}`);
    } finally {
      this.inHandler = false;
    }
  }

  hearBroker(message: Message, concernsAccount: boolean, from: string): void {
    if (concernsAccount && message.type === 'executionReport') this.account.reportAtHand = message;
    this.modules.deliver(this.instance, message, from);
    this.account.reportAtHand = undefined;
  }

  /** Runs the user's code. What it throws is thrown on, with its place and the handler's `name`. */
  call(name: string, handler: (strategy: Strategy) => unknown): void {
    const wasInHandler = this.inHandler;
    this.inHandler = true;
    try {
      const result = handler(this.strategy!);
      if (result !== undefined) refusePromise(result);
    } catch (error) {
      throw this.code.explain(error, `in ${name}`);
    } finally {
      this.inHandler = wasInHandler;
    }
  }

  send(data: unknown): boolean {
    const message = data as Message | null | undefined;
    if (message && isOrderRequest(message)) return this.orders.send(message);
    if (looksLikeOrder(data)) this.warn("send took this for data, not for an order, since it has no type: 'order'");
    return this.output.data(data);
  }

  /** A call from a timer or a promise of the strategy's own could not be replayed, so it fails the strategy. */
  isInHandler(action: string): boolean {
    if (!this.inHandler && this.stage !== 'stopped') {
      const error = new UserError(`${action} came from a timer or a promise, but ${WHY_SYNCHRONOUS}`);
      this.context.fail(this.code.explain(error, 'outside a handler'));
    }
    return this.inHandler;
  }

  /** Whether an action takes effect now. */
  permits(action: string, when?: 'evenOnStop'): boolean {
    if (!this.isInHandler(action) || this.stage === 'declaring') return false;
    if (this.stage !== 'stopping' || when === 'evenOnStop') return (this.hasActed = true);
    this.warn(`${action} is not permitted in onStop, and was dropped`);
    return false;
  }

  /** A warning that names the line of the user's code which is running. */
  warn(message: string): void {
    if (++this.warnings > MAX_WARNINGS) return;
    const place = this.code.placeOf(new Error(message));
    this.context.warn(
      `${place ? `${place}: ` : ''}${message}${this.warnings === MAX_WARNINGS ? ' (no more warnings are shown)' : ''}`,
    );
  }

  private allParts(): SessionPart[] {
    return [this.subscriptions, ...this.parts.values()];
  }

  private construct(): Strategy {
    this.strategy = undefined;
    this.orders.sizer = () => 1;
    this.call('the constructor', () => void (this.strategy = constructIn(this, this.code.Class)));
    checkSynchronous(this.strategy!, this.code);
    for (const warning of misspeltHandlers(this.strategy!, this.code)) this.context.warn(warning);
    return this.strategy!;
  }

  private runOnStart(): void {
    this.call('onStart', (strategy) => strategy.onStart());
    for (const part of this.allParts()) part.started?.();
    this.stage = 'running';
  }
}

function looksLikeOrder(data: unknown): boolean {
  if (typeof data !== 'object' || data === null || 'type' in data) return false;
  return 'symbol' in data && 'side' in data && 'quantity' in data;
}

function refusePromise(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {});
  throw new UserError(`a promise was returned, but ${WHY_SYNCHRONOUS}`);
}

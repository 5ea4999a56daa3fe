import { inject, injectable } from 'inversify';
import { Subject } from 'rxjs';
import { type Inbox, Mailboxes, MAX_CHAIN_LENGTH } from '../kernel/mailboxes.ts';
import { Outbox } from '../kernel/outbox.ts';
import { describeError, UserError } from '../model/errors.ts';
import type { Message } from '../model/messages.ts';
import { grouped } from '../text/format.ts';
import { InstanceContext } from './context.ts';
import { Edges } from './edges.ts';
import { Instance } from './instance.ts';
import type { StopReason } from './module.ts';
import type { Provider } from './provider.ts';
import { SERVICES, type Services } from './services.ts';

export const SINK_URN = 'metc:sink:system:single';
export const ENDLESS_LOOP = `modules kept answering each other, for over ${grouped(MAX_CHAIN_LENGTH)} rounds or millions of messages, while no time passed`;

export interface Blueprint {
  readonly provider: Provider;
  readonly name: string;
  /** Given only to the stand-in for a module of another agent. */
  readonly urn?: string;
  readonly options: Record<string, unknown>;
  readonly prepared?: unknown;
  readonly folders: readonly string[];
}

/** The agent's modules, and their life cycle: created, running, and stopped or failed, from where they can start again. */
@injectable()
export class Modules {
  readonly started = new Subject<Instance>();
  readonly stopped = new Subject<Instance>();
  /** Why modules failed. Any of them makes the run exit 1. */
  readonly failures: string[] = [];
  private readonly byUrn = new Map<string, Instance>();
  /** In the order in which they started. */
  private runningNow: readonly Instance[] = [];

  constructor(
    @inject(SERVICES) private readonly services: Services,
    @inject(Mailboxes) private readonly mailboxes: Mailboxes,
    @inject(Outbox) private readonly outbox: Outbox,
    @inject(Edges) private readonly edges: Edges,
  ) {}

  get all(): Instance[] {
    return [...this.byUrn.values()];
  }

  get running(): readonly Instance[] {
    return this.runningNow;
  }

  get(urn: string): Instance | undefined {
    return this.byUrn.get(urn);
  }

  create({ provider, name, urn = `${provider.urn}:${name}`, options, prepared, folders }: Blueprint): Instance {
    if (this.byUrn.has(urn)) throw new UserError(`${urn} exists already`);
    const instance = new Instance(urn, name, provider, folders);
    const context = new InstanceContext(instance, this.services, (error) => this.fail(instance, error));
    try {
      instance.module = provider.create(options, context, prepared);
    } catch (error) {
      throw provider.explain?.(error) ?? error;
    }
    if (typeof instance.module !== 'object' || instance.module === null || 'then' in instance.module) {
      throw new UserError(`create() of ${provider.urn} must return the module, and at once`);
    }
    this.byUrn.set(urn, instance);
    return instance;
  }

  start(instance: Instance): void {
    if (instance.isRunning) throw new UserError(`${instance.urn} is running already`);
    instance.state = 'running';
    this.runningNow = [...this.runningNow, instance];
    try {
      instance.module.start?.();
    } catch (error) {
      this.halt(instance, 'failure');
      throw instance.maker.explain?.(error) ?? error;
    }
    this.edges.started(instance);
    this.started.next(instance);
  }

  stop(instance: Instance, reason: StopReason = 'command'): void {
    if (!instance.isRunning) throw new UserError(`${instance.urn} is not running; its state is ${instance.state}`);
    if (reason === 'command' && instance.urn === SINK_URN) throw new UserError('the system sink always runs');
    this.halt(instance, reason);
  }

  delete(instance: Instance): void {
    if (instance.maker.instances?.some(({ name }) => name === instance.name)) {
      throw new UserError(`${instance.urn} is built in, and cannot be deleted`);
    }
    if (instance.isRunning) throw new UserError(`${instance.urn} is running; stop it first`);
    instance.module.dispose?.();
    this.byUrn.delete(instance.urn);
  }

  /** Stops a module whose code threw. The others go on. */
  fail(instance: Instance, error: unknown): void {
    this.report(instance, error);
    if (instance.isRunning) this.halt(instance, 'failure');
  }

  /** Strategies first, then the rest against the order of their start, and last those that only listen. */
  shutDown(): void {
    const strategies = this.running.filter(({ type }) => type === 'strategy');
    const others = this.running.filter(({ type }) => type !== 'strategy').toReversed();
    const onlyListens = ({ module }: Instance): number => Number(!module.emit && !module.transform);
    for (const instance of [...strategies, ...others.toSorted((a, b) => onlyListens(a) - onlyListens(b))]) {
      if (instance.isRunning) this.halt(instance, 'shutdown');
      this.mailboxes.drain();
    }
  }

  /** The inbox through which `from` reaches a module. */
  inbox(instance: Instance, from: string): Inbox {
    return { deliver: (message) => this.deliver(instance, message, from) };
  }

  deliver(instance: Instance, message: Message, from: string): void {
    if (instance.state !== 'running') return;
    instance.received++;
    try {
      if (this.mailboxes.overload > 1) this.breakLoop(instance);
      instance.module.receive!(message, from);
    } catch (error) {
      this.fail(instance, error);
    }
  }

  /** A loop nearly always has a strategy in it. Other modules are stopped only if that did not help. */
  private breakLoop({ type, module }: Instance): void {
    const canAnswer = module.emit !== undefined || module.transform !== undefined;
    if (type === 'strategy' || (canAnswer && this.mailboxes.overload > 8)) throw new UserError(ENDLESS_LOOP);
  }

  private halt(instance: Instance, reason: StopReason): void {
    instance.state = reason === 'failure' ? 'failed' : 'stopped';
    this.runningNow = this.runningNow.filter((other) => other !== instance);
    try {
      instance.module.stop?.(reason);
    } catch (error) {
      instance.state = 'failed';
      this.report(instance, error);
    }
    for (const timer of instance.timers) timer.cancel();
    instance.timers.clear();
    this.stopped.next(instance);
    this.edges.stopped(instance);
  }

  private report({ urn, maker }: Instance, error: unknown): void {
    const failure = `${urn} failed: ${describeError(maker.explain?.(error) ?? error)}`;
    this.failures.push(failure);
    this.outbox.tell(`error: ${failure}`);
  }
}

import { inject, injectable } from 'inversify';
import { catchError, EMPTY, from, type Observable, Subscription, tap } from 'rxjs';
import { type Inbox, Mailboxes } from '../kernel/mailboxes.ts';
import { UserError } from '../model/errors.ts';
import type { Message } from '../model/messages.ts';
import type { Instance } from './instance.ts';
import type { FlowRequest } from './module.ts';
import { Modules, SINK_URN } from './modules.ts';

export const MAX_FLOW_STAGES = 64;

export interface Stage {
  readonly instance: Instance;
  readonly request: string;
}

export interface FlowOptions extends Pick<FlowRequest, 'ignored'> {
  /** Append the sink if the last module can emit. */
  readonly appendSink?: boolean;
  /** The module that asked for it. The flow ends when that one stops. */
  readonly owner?: Instance;
}

/** A feed's output, as the module after it gets it. */
export interface FeedOutput extends Observable<Message> {
  /** The same request again, for a module that has no use for some types. The feed need not make those. */
  readonly without?: (ignored: readonly string[]) => Observable<Message>;
}

export class Flow {
  /** How many messages have reached its end. */
  count = 0;
  /** Set when it is cancelled: what is still queued for it is then dropped. */
  cancelled = false;
  readonly subscription = new Subscription();

  constructor(
    readonly id: number,
    readonly stages: readonly Stage[],
    readonly owner: Instance | undefined,
  ) {}
}

/** The data flows: RxJS observables from module to module. */
@injectable()
export class Flows {
  private readonly byId = new Map<number, Flow>();
  private lastId = 0;

  constructor(
    @inject(Modules) private readonly modules: Modules,
    @inject(Mailboxes) private readonly mailboxes: Mailboxes,
  ) {
    modules.stopped.subscribe((stopped) => {
      for (const flow of this.all) {
        if (flow.owner === stopped || flow.stages.some(({ instance }) => instance === stopped)) this.end(flow);
      }
    });
  }

  get all(): Flow[] {
    return [...this.byId.values()];
  }

  get(id: number): Flow | undefined {
    return this.byId.get(id);
  }

  open(given: readonly Stage[], options: FlowOptions = {}): Flow {
    const last = given.at(-1)?.instance.module;
    const toSink = options.appendSink && (last?.emit !== undefined || last?.transform !== undefined);
    const stages = toSink ? [...given, { instance: this.modules.get(SINK_URN)!, request: '' }] : given;
    checkStages(stages);
    const flow = new Flow(this.lastId + 1, stages, options.owner);
    this.lastId++;
    try {
      this.link(flow, options);
    } catch (error) {
      this.cancel(flow);
      throw error;
    }
    this.byId.set(flow.id, flow);
    return flow;
  }

  cancel(flow: Flow): void {
    flow.cancelled = true;
    this.end(flow);
  }

  private end(flow: Flow): void {
    flow.subscription.unsubscribe();
    this.byId.delete(flow.id);
  }

  /** Nothing is subscribed until every module has accepted its request. */
  private link(flow: Flow, { ignored }: FlowOptions): void {
    const { stages } = flow;
    const hops: (() => void)[] = [];
    let stream: Observable<Message> = EMPTY;
    stages.forEach(({ instance, request: text }, index) => {
      const { module } = instance;
      const isLast = index === stages.length - 1;
      const request: FlowRequest = { text, to: stages[index + 1]?.instance.urn };
      // The last module only receives, unless it has a request to work on.
      if (index > 0 && module.transform && !(isLast && module.receive && text === '')) {
        stream = this.guarded(module.transform(countedFor(instance, stream), request), instance);
        if (isLast) hops.push(() => flow.subscription.add(stream.subscribe(() => flow.count++)));
        return;
      }
      const input = stream;
      if (index > 0) hops.push(() => this.deliver(flow, input, stages[index - 1].instance, instance, isLast));
      if (isLast) return;
      // A feed's own observables never fail, and they are the hot path, so they go unguarded.
      const emitted = module.emit!(index === stages.length - 2 ? { ...request, ignored } : request);
      const without: FeedOutput['without'] = (types) => module.emit!({ ...request, ignored: types });
      stream = module.feed === undefined ? this.guarded(emitted, instance) : Object.assign(emitted, { without });
    });
    // From the end backward, so that each module's output is heard before it gets any input.
    for (const hop of hops.toReversed()) hop();
  }

  private guarded(stream: Observable<Message>, instance: Instance): Observable<Message> {
    return from(stream).pipe(
      catchError((error: unknown) => {
        this.modules.fail(instance, error);
        return EMPTY;
      }),
    );
  }

  private deliver(
    flow: Flow,
    stream: Observable<Message>,
    sender: Instance,
    receiver: Instance,
    counts: boolean,
  ): void {
    const { modules, mailboxes } = this;
    const inbox: Inbox = {
      deliver(message) {
        if (flow.cancelled) return;
        if (counts) flow.count++;
        modules.deliver(receiver, message, sender.urn);
      },
    };
    flow.subscription.add(stream.subscribe((message) => mailboxes.post(inbox, message)));
  }
}

function countedFor(receiver: Instance, stream: FeedOutput): FeedOutput {
  const count = tap<Message>(() => receiver.received++);
  const { without } = stream;
  if (without === undefined) return stream.pipe(count);
  return Object.assign(stream.pipe(count), { without: (types: readonly string[]) => without(types).pipe(count) });
}

function checkStages(stages: readonly Stage[]): void {
  if (stages.length > MAX_FLOW_STAGES) throw new UserError(`a flow has at most ${MAX_FLOW_STAGES} modules`);
  stages.forEach(({ instance: { urn, module } }, index) => {
    const isFirst = index === 0;
    if (isFirst && !module.emit) throw new UserError(`${urn} emits nothing of its own, so it cannot begin a flow`);
    if (isFirst || module.transform) return;
    if (!module.receive) throw new UserError(`${urn} receives nothing, so it can only begin a flow`);
    if (index < stages.length - 1 && !module.emit)
      throw new UserError(`${urn} emits nothing, so it can only end a flow`);
  });
  if (stages.length < 2) throw new UserError('a flow needs at least two modules');
}

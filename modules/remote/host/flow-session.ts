import { type Observable, Subject, tap } from 'rxjs';
import { type Flow, Flows, type Stage } from '../../../platform/container/flows.ts';
import { Instance } from '../../../platform/container/instance.ts';
import type { Module, ModuleContext } from '../../../platform/container/module.ts';
import { Modules } from '../../../platform/container/modules.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import { describeError, UserError } from '../../../platform/model/errors.ts';
import type { Message } from '../../../platform/model/messages.ts';
import type { Link } from '../../../platform/network/link/link.ts';
import type { Item, ItemOf } from '../../../platform/network/link/schema.ts';
import { isSkipped } from '../skipping.ts';
import type { BorrowedClock } from './borrowed-clock.ts';
import { RemoteOrders } from './remote-orders.ts';
import { Session } from './session.ts';

const MAX_FLOWS = 10_000;

/** Puts one of this agent's modules into another agent's flows. */
export class FlowSession extends Session {
  private readonly flows = new Map<number, { readonly input: Subject<Message>; readonly flow: Flow }>();
  /** Where the module is a broker, what is sent to it goes this way. */
  private readonly orders: RemoteOrders | undefined;
  /** What the other agent is called in this one's flows. */
  private readonly urn: string;
  private readonly mailboxes: Mailboxes;

  constructor(
    link: Link,
    target: Instance,
    private readonly context: ModuleContext,
    private readonly clock?: BorrowedClock,
  ) {
    super(link, target);
    this.urn = `@${link.peer.agent}`;
    this.mailboxes = context.service(Mailboxes);
    this.orders = target.module.broker && new RemoteOrders(target, link.peer, context);
    this.subscription.add(() => {
      for (const key of this.flows.keys()) this.cancel(key);
      clock?.dispose();
    });
  }

  get carriesOrders(): boolean {
    return this.orders !== undefined;
  }

  onItem(item: Item): void {
    if (item.is === 'message') this.deliver(item);
    else if (item.is === 'clock') this.clock?.moveTo(item.now, item.isFinal);
    else if (item.is === 'flow') this.open(item);
    else if (item.is === 'complete') this.flows.get(item.key)?.input.complete();
    else if (item.is === 'cancel') this.cancel(item.key);
    this.mailboxes.drain();
  }

  override onTargetStopped(): void {
    const { urn, type, state } = this.target;
    // A CEP module fails of what it was asked or sent, so whoever did that fails too.
    if (type === 'cep' && state === 'failed') this.close(this.context.service(Modules).failures.at(-1) ?? urn, true);
    else super.onTargetStopped();
  }

  private deliver(item: ItemOf<'message'>): void {
    const { key, message, now } = item;
    const { target } = this;
    if (now !== undefined) this.clock?.moveTo(now, false);
    if (this.orders !== undefined) return this.orders.send(item);
    if (key !== undefined) return this.flows.get(key)?.input.next(message);
    if (target.module.receive === undefined) throw new UserError(`${target.urn} receives nothing`);
    this.context.service(Modules).deliver(target, message, this.urn);
  }

  private open({ key, request, hasInput }: ItemOf<'flow'>): void {
    const { target, orders, link } = this;
    const { module } = target;
    const input = new Subject<Message>();
    // The other agent cannot know what this module can do, so it has always put a module behind it.
    const onlyReceives = module.transform ? request === '' && module.receive !== undefined : !module.emit;
    const stages: Stage[] = [
      orders && (hasInput || request === '')
        ? this.port({ emit: () => orders.messages })
        : { instance: target, request },
      ...(hasInput && onlyReceives ? [] : [this.port({ transform: (output) => this.carry(key, output) })]),
    ];
    if (hasInput && orders === undefined) stages.unshift(this.port({ emit: () => input }));
    try {
      if (this.flows.size >= MAX_FLOWS) throw new UserError(`an agent has at most ${MAX_FLOWS} flows through a module`);
      this.cancel(key);
      this.flows.set(key, { input, flow: this.context.service(Flows).open(stages) });
    } catch (error) {
      link.send({ is: 'complete', key, error: describeError(error) });
    }
  }

  private carry(key: number, output: Observable<Message>): Observable<Message> {
    const { link } = this;
    const next = (message: Message): void => {
      if (isSkipped(message, link.backlog, this, link.peer.agent, this.context)) return;
      try {
        link.send({ is: 'message', key, message: this.orders?.own(message) ?? message });
      } catch (error) {
        this.onError(error);
      }
    };
    return output.pipe(tap({ next, complete: () => link.send({ is: 'complete', key }) }));
  }

  private cancel(key: number): void {
    const { flow } = this.flows.get(key) ?? {};
    if (flow !== undefined) this.context.service(Flows).cancel(flow);
    this.flows.delete(key);
  }

  /** The end of a flow at which the other agent stands. */
  private port(module: Module): Stage {
    const instance = new Instance(this.urn, this.urn, this.target.maker, []);
    return { instance: Object.assign(instance, { module, state: 'running' }), request: '' };
  }
}

import { firstValueFrom, Observable, Subject, type Subscriber } from 'rxjs';
import type { FlowRequest, ModuleContext } from '../../../platform/container/module.ts';
import { Modules } from '../../../platform/container/modules.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import type { Feed } from '../../../platform/market/feed.ts';
import { Player } from '../../../platform/market/player.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import type { Message } from '../../../platform/model/messages.ts';
import type { Link, LinkEnd } from '../../../platform/network/link/link.ts';
import type { Item, ItemOf } from '../../../platform/network/link/schema.ts';
import { counted, printable } from '../../../platform/text/format.ts';
import { liveMark } from '../for-broker.ts';
import { isSkipped } from '../skipping.ts';
import { StandIn } from './stand-in.ts';

interface RemoteFlow {
  readonly opening: ItemOf<'flow'>;
  readonly subscriber: Subscriber<Message>;
  /** The commands file asked for it, so the agent is only half wired without it. */
  readonly isVital: boolean;
}

/** Any other module of another agent: it can begin, end or stand inside a flow, if that module can. */
export class ModuleStandIn extends StandIn {
  skipped = 0;
  protected readonly isNeeded = true;
  private readonly flows = new Map<number, RemoteFlow>();
  private lastKey = 0;
  private sent = 0;
  /** What was sent while there was no link. */
  private readonly queued: Item[] = [];
  private readonly linked = new Subject<void>();
  /** The other agent has come to its end, rather than vanished. */
  private hasEnded = false;
  /** While the other agent follows this one's clock, the last time that it was told. */
  private toldTime: Time | undefined;
  private readonly player: Player;

  constructor(context: ModuleContext, address: string) {
    super(context, address, 'any');
    this.player = context.service(Player);
  }

  /** Like a live feed, unless this agent's own data has ended. */
  get keepsAgentUp(): boolean {
    if (this.queued.length > 0) return true;
    const listens = [...this.flows.values()].some(({ opening }) => !opening.hasInput);
    return listens && !this.hasEnded && this.player.timekeeping === 'wall';
  }

  get awaitsAnswers(): boolean {
    return this.sent > 0;
  }

  get hasNews(): boolean {
    if (this.toldTime === undefined || this.link?.backlog !== 0 || this.flows.size === 0) return false;
    return this.player.timekeeping !== 'data' || this.context.now() !== this.toldTime;
  }

  protected get isUrgent(): boolean {
    return this.queued.length > 0 && this.player.timekeeping !== 'wall';
  }

  emit({ text }: FlowRequest): Observable<Message> {
    return this.flow(text, undefined);
  }

  transform(input: Observable<Message>, { text }: FlowRequest): Observable<Message> {
    return this.flow(text, input);
  }

  receive(message: Message): void {
    this.pass(message, undefined);
  }

  override stop(): void {
    super.stop();
    this.queued.length = 0;
  }

  congestion(): Promise<void> | undefined {
    return this.queued.length > 0 ? firstValueFrom(this.linked) : undefined;
  }

  tellNews(): void {
    const isFinal = this.player.timekeeping !== 'data';
    // After the data, the clock has run on with the wall's.
    const now = isFinal
      ? Math.max(this.toldTime!, ...this.feeds().map(({ lastArrival }) => lastArrival || 0))
      : this.context.now();
    this.link!.send({ is: 'clock', now, isFinal });
    this.toldTime = isFinal ? undefined : now;
  }

  onItem(item: Item): void {
    const flow = 'key' in item && item.key !== undefined ? this.flows.get(item.key) : undefined;
    if (flow === undefined) return;
    if (item.is === 'message') flow.subscriber.next(item.message);
    else if (item.is === 'complete') {
      if (item.error !== undefined) this.refusal = new UserError(printable(item.error));
      if (item.error !== undefined && flow.isVital) throw this.refusal;
      if (item.error !== undefined) this.context.warn(printable(item.error));
      flow.subscriber.complete();
    }
    this.context.service(Mailboxes).drain();
  }

  summary(): string[] {
    const skipped = this.skipped > 0 ? `; ${counted(this.skipped, 'message')} skipped` : '';
    return this.sent + this.skipped > 0 ? [`${counted(this.sent, 'message')} sent${skipped}`] : [];
  }

  protected opening(): Pick<ItemOf<'open'>, 'now'> {
    const followsData = this.feeds().some(({ kind, finished }) => kind === 'historical' && !finished);
    this.toldTime = followsData ? this.context.now() : undefined;
    return { now: this.toldTime };
  }

  protected onLinked(link: Link): void {
    this.hasEnded = false;
    for (const { opening } of this.flows.values()) link.send(opening);
    for (const item of this.queued.splice(0)) link.send(item);
    this.linked.next();
  }

  protected onUnlinked({ reason, how }: LinkEnd, { backlog }: Link): void {
    this.hasEnded = how === 'closed';
    const lost = this.sent > 0 && backlog > 0 ? `; up to ${counted(backlog, 'message')} may not have reached it` : '';
    if (how === 'lost' || (how === 'closed' && this.sent > 0)) this.context.warn(`${printable(reason)}${lost}`);
  }

  private feeds(): Feed[] {
    return this.context.service(Modules).running.flatMap(({ module }) => module.feed ?? []);
  }

  private flow(request: string, input: Observable<Message> | undefined): Observable<Message> {
    return new Observable((subscriber) => {
      const key = ++this.lastKey;
      const opening: ItemOf<'flow'> = { is: 'flow', key, request, hasInput: input !== undefined };
      this.flows.set(key, { opening, subscriber, isVital: !this.player.isReady });
      this.link?.send(opening);
      const next = (message: Message): void => this.pass(message, key);
      subscriber.add(input?.subscribe({ next, complete: () => this.send({ is: 'complete', key }) }));
      return () => {
        this.flows.delete(key);
        this.link?.send({ is: 'cancel', key });
      };
    });
  }

  private pass(message: Message, key: number | undefined): void {
    const { context } = this;
    if (isSkipped(message, this.link?.backlog ?? this.queued.length, this, this.sought.agent, context)) return;
    this.sent++;
    if (this.toldTime !== undefined) this.toldTime = context.now();
    this.send({ is: 'message', key, message, now: this.toldTime, isLive: liveMark(message, context) });
  }

  private send(item: Item): void {
    try {
      if (this.link === undefined) this.queued.push(item);
      else this.link.send(item);
    } catch (error) {
      this.onError(error);
    }
  }
}

import { Subscription } from 'rxjs';
import { Directory } from '../../../platform/container/directory.ts';
import type { Module, ModuleContext, StopReason } from '../../../platform/container/module.ts';
import { Modules } from '../../../platform/container/modules.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { Player } from '../../../platform/market/player.ts';
import { describeError } from '../../../platform/model/errors.ts';
import { Link } from '../../../platform/network/link/link.ts';
import { type LinkInput, Links } from '../../../platform/network/link/links.ts';
import { Port } from '../../../platform/network/link/port.ts';
import type { FindAnswer, FindRequest, ItemOf } from '../../../platform/network/link/schema.ts';
import { Network } from '../../../platform/network/network.ts';
import { counted } from '../../../platform/text/format.ts';
import { BorrowedClock } from './borrowed-clock.ts';
import { FeedSession } from './feed-session.ts';
import { FlowSession } from './flow-session.ts';
import { offerFor, Refusal } from './offer.ts';
import { OrderSession } from './order-session.ts';
import type { Session } from './session.ts';

const NAME = 'network';

/** Lets other agents use this one's modules. The inputs of all links go through it, those of stand-ins too. */
class Gateway implements Module {
  private readonly sessions = new Set<Session>();
  private watching = new Subscription();
  private port: Port | undefined;
  private readonly served = { links: 0, messages: 0, skipped: 0 };

  constructor(private readonly context: ModuleContext) {}

  start(): void {
    this.watching = this.context.service(Modules).stopped.subscribe((stopped) => {
      for (const session of this.sessions) if (session.target === stopped) session.onTargetStopped();
    });
  }

  stop(reason: StopReason): void {
    this.watching.unsubscribe();
    for (const session of this.sessions) session.close('its agent has ended');
    if (reason === 'shutdown') this.port?.noteShutdown();
  }

  onInput(payload: unknown, bytes: Uint8Array | undefined): void {
    this.context.service(Links).apply(payload as LinkInput, bytes, (id, open) => this.accept(id, open));
  }

  connect(): void {
    const { nats } = this.context.service(Network);
    this.port = nats && new Port(nats, this.context, (request) => this.find(request));
  }

  congestion(): Promise<void> | undefined {
    return this.port?.exchange.congestion();
  }

  async leave(): Promise<void> {
    await this.port?.leave();
  }

  async disconnect(): Promise<void> {
    await this.port?.close();
  }

  status(): string {
    return [...[...this.sessions].map((session) => session.describe()), ...this.faults()].join('; ');
  }

  summary(): string[] {
    const { links, messages, skipped } = this.served;
    const served =
      links > 0 ? [`${counted(links, 'link')} from other agents, with ${counted(messages, 'message')}`] : [];
    return [
      ...served,
      ...(skipped > 0 ? [`${counted(skipped, 'message')} skipped for slow agents`] : []),
      ...this.faults(),
    ];
  }

  private faults(): string[] {
    const malformed = this.port?.exchange.malformed ?? 0;
    return malformed > 0 ? [`${counted(malformed, 'malformed message')} skipped`] : [];
  }

  private find({ reference, role, isJournaled, isImpatient }: FindRequest): Omit<FindAnswer, 'peer'> {
    const { service } = this.context;
    try {
      const { urn } = offerFor(reference, role, isJournaled, service);
      // A broker may still lack its feed or its gate. But two agents that need each other must not wait for ever.
      const isEarly = role !== 'feed' && !isImpatient && !service(Player).isReady;
      return isEarly ? { error: 'it is still starting' } : { urn };
    } catch (error) {
      return { error: describeError(error), isFinal: error instanceof Refusal };
    }
  }

  private accept(id: string, open: ItemOf<'open'>): void {
    const { context, sessions, served } = this;
    const link = context.service(Links).add(new Link(id, open.peer, context));
    try {
      const session = (link.user = this.sessionFor(link, open));
      sessions.add(session);
      served.links++;
      session.subscription.add(() => {
        sessions.delete(session);
        served.messages += link.sent + link.received;
        served.skipped += session.skipped;
      });
      // From now on it has something to show in lists.
      context.service(Modules).get(context.urn)!.hidden = false;
    } catch (error) {
      link.send({ is: 'close', reason: describeError(error), isFault: true });
    }
  }

  private sessionFor(link: Link, open: ItemOf<'open'>): Session {
    const { context } = this;
    const { urn, instance } = offerFor(open.urn, open.role, open.peer.isJournaled, context.service);
    if (open.role === 'feed') return new FeedSession(link, instance!, context, open);
    if (open.role === 'broker') return new OrderSession(link, instance!, context);
    if (instance !== undefined || open.now === undefined)
      return new FlowSession(link, instance ?? context.service(Directory).use(urn), context);
    const clock = new BorrowedClock(urn, link.id, open.now, context.service);
    return new FlowSession(link, clock.instance, context, clock);
  }
}

export const gateway = defineProvider({
  urn: 'metc:remote:gateway',
  description: "always running; with --nats, it lets other agents use this one's modules",
  instances: [{ name: NAME, started: true, hidden: true }],
  create(_, context) {
    if (context.name !== NAME) throw new Error('there is one gateway, and it is running already');
    return new Gateway(context);
  },
});

import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg } from 'nats';
import { Subscription } from 'rxjs';
import type { ModuleContext } from '../../container/module.ts';
import { Committer } from '../../journal/committer.ts';
import { Sequencer } from '../../kernel/sequencer.ts';
import { type Nats, objectIn } from '../nats.ts';
import { runSubject } from '../subjects.ts';
import { type Checks, readFrame } from './arrival.ts';
import { Channel, type ChannelHost, TICK_MS } from './channel.ts';
import { Inbox, sweepInboxes } from './inbox.ts';
import type { Link } from './link.ts';
import { type LinkInput, Links } from './links.ts';
import type { Peer, Status } from './schema.ts';

const POLL_MS = 5;

/** The edge of all of an agent's links. It starts with the first of them, so an agent that has none makes no stream. */
export class Exchange implements ChannelHost {
  readonly run: string;
  readonly committer: Committer;
  /** How many messages from outside were skipped. */
  malformed = 0;
  /** Set when the modules stop in a way that is not journaled. What they send then would get numbers that a resume reuses. */
  isFrozen = false;
  private readonly channels = new Map<Link, Channel>();
  private readonly links: Links;
  private readonly sequencer: Sequencer;
  private readonly inbox: Inbox;
  private readonly running = new Subscription();
  private starting: Promise<Checks> | undefined;
  private room: { promise: Promise<void>; resolve: () => void } | undefined;
  private isStirring = false;

  constructor(
    readonly nats: Nats,
    readonly self: Peer,
    private readonly context: ModuleContext,
  ) {
    this.run = self.run;
    this.committer = context.service(Committer);
    this.links = context.service(Links);
    this.sequencer = context.service(Sequencer);
    this.inbox = new Inbox(nats, self, this.links.position);
  }

  get isCaughtUp(): boolean {
    return this.inbox.isCaughtUp;
  }

  get hasLinks(): boolean {
    return this.links.byId.size > 0;
  }

  private get all(): Channel[] {
    return [...this.channels.values()];
  }

  /** Resolves once other agents can send to this one. */
  start(): Promise<Checks> {
    return (this.starting ??= this.open());
  }

  async stop(isRunOver: boolean): Promise<void> {
    await this.starting?.catch(() => {});
    this.running.unsubscribe();
    for (const { sender } of this.all) sender.stop();
    if (this.starting !== undefined) await this.inbox.close(isRunOver);
  }

  input(input: LinkInput, bytes?: Uint8Array): void {
    if (!this.running.closed) this.context.input(input, bytes);
  }

  skip(count: number): void {
    if (count > 0 && this.malformed === 0)
      this.context.warn('a malformed message was skipped; any more are only counted');
    this.malformed += count;
  }

  stir(): void {
    const { channels, links } = this;
    if (this.isFrozen || this.isStirring || this.running.closed) return;
    this.isStirring = true;
    for (const link of links.byId.values()) if (link.user?.hasNews) this.input({ is: 'news', link: link.id });
    for (const link of links.byId.values()) {
      if (!channels.has(link)) channels.set(link, new Channel(this, link));
      channels.get(link)!.flush();
    }
    for (const [link, { sender }] of channels) if (!links.byId.has(link.id) && channels.delete(link)) sender.stop();
    this.isStirring = false;
    if (this.room === undefined || this.isFull()) return;
    this.room.resolve();
    this.room = undefined;
  }

  /** While a peer is too far behind, a promise of when it no longer is. */
  congestion(): Promise<void> | undefined {
    if (!this.isFull()) return undefined;
    let resolve!: () => void;
    this.room ??= { promise: new Promise((done) => (resolve = done)), resolve };
    return this.room.promise;
  }

  /** Waits until every channel meets a condition. Gives those that do not when the time is up, or when `isOff`. */
  async waitFor(holds: (channel: Channel) => boolean, limitMs: number, isOff: () => boolean): Promise<Channel[]> {
    await this.starting?.catch(() => {});
    // Rounds are counted rather than time, so that a process which was stopped does not find its time used up.
    for (let round = 0; ; round++) {
      const late = this.all.filter((channel) => !holds(channel));
      if (late.length === 0 || round * POLL_MS >= limitMs || isOff()) return late;
      await sleep(POLL_MS);
    }
  }

  private isFull(): boolean {
    const { all } = this;
    // The peer cannot use what fills the other links before it has the late feed's earlier messages.
    const late = all.filter(({ link }) => link.user?.isCatchingUp);
    return (late.length > 0 ? late : all).some(({ isFull }) => isFull);
  }

  private async open(): Promise<Checks> {
    const { nats, running, inbox } = this;
    const checks = await import('./schema.ts');
    // Before there is a stream, so that no sweep takes that for abandoned.
    const statuses = nats.listen(runSubject(this.run), (message) => this.onStatus(message, checks));
    running.add(() => statuses.unsubscribe());
    await inbox.open().catch((error: unknown) => {
      statuses.unsubscribe();
      this.starting = undefined;
      throw error;
    });
    const onFrame = (frame: Uint8Array, position: number): void => {
      const { input, bytes, malformed } = readFrame(frame, position, this.links, checks);
      this.skip(malformed);
      if (input !== undefined) this.input(input, bytes);
    };
    inbox.read(onFrame).catch((error: unknown) => this.context.abort(error));
    sweepInboxes(nats).catch(() => {});

    const ticks = setInterval(() => this.channels.forEach((channel) => channel.tick()), TICK_MS);
    running.add(() => clearInterval(ticks));
    running.add(this.sequencer.stepped.subscribe(() => this.stir()));
    running.add(nats.changes.subscribe(() => this.channels.forEach(({ sender }) => sender.rewind())));
    this.stir();
    return checks;
  }

  private onStatus(message: Msg, checks: Checks): void {
    if (message.respond('{}')) return;
    const status = objectIn(message);
    if (!checks.isStatus(status)) return this.skip(1);
    const link = this.links.byId.get(status.link);
    if (link !== undefined) return this.channels.get(link)?.onStatus(status);
    if (status.lacks !== undefined || this.isFrozen) return;
    const lacks = this.links.hasEnded(status.link) ? 'anyMore' : 'yet';
    const answer: Status = { link: status.link, from: this.run, have: 0, waiting: 0, sent: 0, lacks };
    this.committer.commit(undefined, [
      () => this.nats.connection.publish(runSubject(status.from), JSON.stringify(answer)),
    ]);
  }
}

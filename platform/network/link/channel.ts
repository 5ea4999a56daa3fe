import type { Committer } from '../../journal/committer.ts';
import type { Nats } from '../nats.ts';
import { runSubject } from '../subjects.ts';
import type { Link } from './link.ts';
import type { LinkInput } from './links.ts';
import { PeerWatch } from './peer-watch.ts';
import type { Status } from './schema.ts';
import { Sender } from './sender.ts';

export const TICK_MS = 25;
const HEARTBEAT_TICKS = 500 / TICK_MS;
/** Historical feeds are held back while the other side has yet to use this much. */
export const WINDOW = { messages: 65_536, bytes: 16 << 20 };
/** Progress of this much is told at once, and less at the next tick. */
const PROMPT_PROGRESS = WINDOW.messages / 8;
/** After this many heartbeats without progress, what the inbox should have delivered is sent again. */
const STUCK_HEARTBEATS = 6;

/** What a channel uses of the agent. */
export interface ChannelHost {
  readonly nats: Nats;
  readonly run: string;
  readonly committer: Committer;
  input(input: LinkInput): void;
  /** Something may have changed that a channel's `flush` or a waiter acts on. */
  stir(): void;
  /** Nothing waits in the inbox, so a peer's last words have been heard. */
  readonly isCaughtUp: boolean;
}

/** The edge of one link. Frames go through JetStream; how far each side has come goes as a plain, repeated status. */
export class Channel {
  readonly sender: Sender;
  readonly peer: PeerWatch;
  /** How much has been received and sent, as far as that is journaled. */
  private have = 0;
  private journaledSent = 0;
  private flushed = { sent: -1, received: -1 };
  private told = { have: 0, waiting: 0, ticksAgo: HEARTBEAT_TICKS };
  private theirs = { have: 0, waiting: 0, stuck: 0 };
  /** How much the other side had sent when it had worked off `theirs.have`. */
  private answers = 0;

  constructor(
    private readonly host: ChannelHost,
    readonly link: Link,
  ) {
    this.sender = new Sender(host.nats, link, () => host.stir());
    this.peer = new PeerWatch(host.nats, link, (reason) => this.lose(reason));
    this.theirs.have = link.acknowledged;
  }

  get isFull(): boolean {
    return this.link.backlog + this.theirs.waiting > WINDOW.messages || this.link.frameBytes > WINDOW.bytes;
  }

  /** The other side has worked off all that was sent, and what that caused has arrived. */
  get isSettled(): boolean {
    return this.link.backlog === 0 && this.link.received >= this.answers;
  }

  /** All that was sent is in the other side's inbox, or there is no such inbox any more. */
  get isDelivered(): boolean {
    return this.sender.stored >= this.link.sent || (this.sender.isFailing && this.peer.isAbsent);
  }

  /** Between two inputs: lets what they gave leave, once they are journaled. */
  flush(): void {
    const { link, sender, flushed } = this;
    const sent = sender.isSaturated ? flushed.sent : link.sent;
    const { received } = link;
    if (sent === flushed.sent && received === flushed.received) return this.tellProgress(PROMPT_PROGRESS);
    if (sent > flushed.sent) link.seal();
    const sentSoFar = link.sent;
    this.flushed = { sent, received };
    this.host.committer.commit(undefined, [
      () => {
        [this.have, this.journaledSent] = [received, sentSoFar];
        sender.released = Math.max(sender.released, sent);
        sender.pump();
        this.tellProgress(PROMPT_PROGRESS);
      },
    ]);
  }

  tick(): void {
    this.peer.tick(this.sender.isFailing);
    this.tellProgress(++this.told.ticksAgo >= HEARTBEAT_TICKS ? 0 : 1);
  }

  onStatus({ have, waiting, sent, lacks }: Status): void {
    const { link, theirs, sender } = this;
    if (lacks === 'anyMore') return this.lose(`${link.peer.agent} has given this agent up`);
    this.peer.heard();
    // A leader that was replaced may still tell how far it had come.
    if (have < theirs.have || have > link.sent) return;
    if (have > theirs.have) this.answers = sent;
    const stuck = have === theirs.have && waiting === theirs.waiting && sender.stored > have ? theirs.stuck + 1 : 0;
    this.theirs = { have, waiting, stuck: stuck % STUCK_HEARTBEATS };
    link.unread = Math.max(0, sent - link.received);
    if (stuck === STUCK_HEARTBEATS) sender.rewind(have);
    if (have > link.acknowledged) this.host.input({ is: 'acknowledged', link: link.id, count: have });
    else this.host.stir();
  }

  private lose(reason: string): void {
    if (this.host.isCaughtUp) this.host.input({ is: 'lost', link: this.link.id, reason });
  }

  /** Tells the other side how far this one has come, if that has changed by `least`. */
  private tellProgress(least: number): void {
    const { have, told, link, host } = this;
    const waiting = link.user?.waiting ?? 0;
    if (Math.max(have - told.have, told.waiting - waiting) < least || !host.nats.isConnected) return;
    this.told = { have, waiting, ticksAgo: 0 };
    const status: Status = { link: link.id, from: host.run, have, waiting, sent: this.journaledSent };
    host.nats.connection.publish(runSubject(link.peer.run), JSON.stringify(status));
  }
}

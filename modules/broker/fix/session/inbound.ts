import type { Time } from '../../../../platform/model/market.ts';
import { field } from '../wire/fields.ts';
import type { Incoming } from '../wire/incoming.ts';
import { MsgType, Tag } from '../wire/tags.ts';
import type { Link } from './link.ts';
import type { Outbound } from './outbound.ts';

export const MAX_EARLY_BYTES = 4 << 20;

/** Puts the venue's messages in the order of their numbers, and asks for those that are missing. */
export class Inbound {
  next = 1;
  /** When a gap was last asked for or got smaller; undefined if there is none. */
  waitingSince: Time | undefined;
  /** The highest number that the venue has used on this connection. */
  private highest = 0;
  /** Messages that came before their turn. One that could not wait has left only its number. */
  private readonly early = new Map<number, Incoming | undefined>();
  private earlyBytes = 0;

  constructor(
    private readonly outbound: Outbound,
    private readonly link: Link,
    private readonly handle: (message: Incoming) => void,
  ) {}

  /** Takes a message whose number is not too low. */
  take(message: Incoming, isHandled: boolean): void {
    const { number } = message;
    this.highest = Math.max(this.highest, number);
    if (number === this.next) {
      this.next++;
      if (!isHandled) this.handle(message);
      return this.catchUp();
    }
    // What does not fit comes again with the resend, which has no end.
    if (this.earlyBytes < MAX_EARLY_BYTES && !this.early.has(number)) {
      this.early.set(number, isHandled ? undefined : message);
      this.earlyBytes += message.bytes.length;
    }
    if (this.waitingSince === undefined) this.askAgain();
  }

  /** What has arrived from among the skipped numbers is still handled: it could be a fill. */
  skipTo(next: number): void {
    const skipped = [...this.early.keys()].filter((number) => number < next).toSorted((a, b) => a - b);
    this.next = next;
    for (const number of skipped) this.release(number);
    this.catchUp();
  }

  askAgain(): void {
    this.waitingSince = this.link.now();
    this.link.tell(`messages from number ${this.next} on are missing; asking the venue for them`);
    this.outbound.send(MsgType.ResendRequest, field(Tag.BeginSeqNo, this.next) + field(Tag.EndSeqNo, 0));
  }

  /** Forgets the gap; the next message shows whether there still is one. */
  restartAt(next: number): void {
    [this.next, this.highest, this.earlyBytes, this.waitingSince] = [next, 0, 0, undefined];
    this.early.clear();
  }

  private catchUp(): void {
    while (this.early.has(this.next)) this.release(this.next++);
    if (this.waitingSince === undefined) return;
    if (this.next > this.highest) this.restartAt(this.next);
    else this.waitingSince = this.link.now();
  }

  private release(number: number): void {
    const message = this.early.get(number);
    this.early.delete(number);
    if (message !== undefined) this.handle(message);
  }
}

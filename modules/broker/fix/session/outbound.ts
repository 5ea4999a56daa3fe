import type { Time } from '../../../../platform/model/market.ts';
import type { FixOptions } from '../options.ts';
import { field, timestamp } from '../wire/fields.ts';
import { MsgType, Tag } from '../wire/tags.ts';
import type { Link } from './link.ts';

/** Who is to know when a message comes to nothing. */
export interface Sender {
  /** The venue turned it down. */
  refused(reason: string): void;
  /** The venue never got it, and now never will. Without this, it is resent at any age. */
  expired?(reason: string): void;
}

/** A message that is kept until it is answered, in case the venue asks for it again. */
export interface Kept {
  readonly number: number;
  readonly type: string;
  readonly body: string;
  readonly time: Time;
  readonly sender: Sender;
  /** The connection on which it was last resent. */
  resentOn: number | undefined;
}

/** Numbers what we send, and sends it again when the venue asks. */
export class Outbound {
  next = 1;
  lastSent: Time = 0;
  /** Counts the connections. */
  connection = 0;
  /** In the order of their numbers. */
  private readonly kept = new Map<number, Kept>();
  private readonly parties: string;

  constructor(
    private readonly options: FixOptions,
    private readonly link: Link,
  ) {
    this.parties =
      field(Tag.SenderCompID, options.senderCompId) +
      field(Tag.TargetCompID, options.targetCompId) +
      field(Tag.SenderSubID, options.senderSubId) +
      field(Tag.TargetSubID, options.targetSubId);
  }

  get keptCount(): number {
    return this.kept.size;
  }

  /** If the venue misses it, its number is gap-filled. */
  send(type: string, body = ''): void {
    this.write(type, this.next++, body);
  }

  sendAndKeep(type: string, body: string, sender: Sender): Kept {
    const kept: Kept = { number: this.next, type, body, time: this.link.now(), sender, resentOn: undefined };
    this.kept.set(kept.number, kept);
    this.send(type, body);
    return kept;
  }

  find(number: number): Kept | undefined {
    return this.kept.get(number);
  }

  /** The venue has it. It is never sent again: a venue that has lost count would take it for new. */
  forget(kept: Kept | undefined): void {
    if (kept !== undefined && this.kept.get(kept.number) === kept) this.kept.delete(kept.number);
  }

  /** The old numbers mean nothing from here on. */
  restartAt(next: number): void {
    this.next = next;
    this.kept.clear();
  }

  /** Answers a ResendRequest. `last` is 0 for all. */
  resend(first: number, last: number): void {
    const end = last === 0 ? this.next : Math.min(last + 1, this.next);
    const asked = [...this.kept.values()].filter(({ number }) => number >= first && number < end);
    // First, since what depends on an expired order is forgotten with it.
    for (const kept of asked) this.expireIfOld(kept);
    let number = first;
    for (const kept of asked) {
      if (!this.kept.has(kept.number)) continue;
      this.fillGap(number, kept.number);
      this.write(kept.type, kept.number, kept.body, kept.time);
      kept.resentOn = this.connection;
      number = kept.number + 1;
    }
    this.fillGap(number, end);
  }

  private expireIfOld(kept: Kept): void {
    const { maxOrderAge } = this.options;
    const age = (this.link.now() - kept.time) / 1000;
    // What was resent on this connection may have arrived, whatever a second request says.
    if (age <= maxOrderAge || kept.resentOn === this.connection) return;
    if (!kept.sender.expired || !this.kept.delete(kept.number)) return;
    kept.sender.expired(
      `the venue never got it, and at ${age.toFixed(1)} s it is older than maxOrderAge (${maxOrderAge} s)`,
    );
  }

  private fillGap(from: number, next: number): void {
    if (from < next)
      this.write(MsgType.SequenceReset, from, field(Tag.GapFillFlag, 'Y') + field(Tag.NewSeqNo, next), this.link.now());
  }

  private write(type: string, number: number, body: string, firstSent?: Time): void {
    const now = (this.lastSent = this.link.now());
    const again =
      firstSent === undefined
        ? ''
        : field(Tag.PossDupFlag, 'Y') + field(Tag.OrigSendingTime, timestamp(Math.min(firstSent, now)));
    this.link.write(
      field(Tag.MsgType, type) +
        this.parties +
        field(Tag.MsgSeqNum, number) +
        field(Tag.SendingTime, timestamp(now)) +
        again +
        body,
    );
  }
}

import { describeError } from '../../model/errors.ts';
import { isPassing, store } from '../jetstream.ts';
import type { Nats } from '../nats.ts';
import { split } from '../parts.ts';
import { inboxStream } from '../subjects.ts';
import type { Frame } from './frame.ts';
import type { Link } from './link.ts';

const MAX_IN_FLIGHT = 32;
const RETRY_MS = 50;

/** Puts a link's frames into the other agent's inbox, in order. After a failure it goes back to the first that is in doubt. */
export class Sender {
  /** How much may leave: the inputs that caused it are journaled. */
  released: number;
  /** How much is known to be in the inbox. */
  stored: number;
  isFailing = false;
  private next: number;
  private inFlight: { readonly frame: Frame; isStored: boolean }[] = [];
  private retry: NodeJS.Timeout | undefined;
  private isStopped = false;
  private lastRefusal = '';

  /** `onRoom` is called when a frame has been stored. */
  constructor(
    private readonly nats: Nats,
    private readonly link: Link,
    private readonly onRoom: () => void,
  ) {
    this.released = this.stored = this.next = link.acknowledged;
  }

  /** While this is so, what is sent had better gather into a larger frame. */
  get isSaturated(): boolean {
    return this.next < this.released || this.inFlight.length >= MAX_IN_FLIGHT;
  }

  get isIdle(): boolean {
    return this.stored >= this.released;
  }

  pump(): void {
    const { frames, acknowledged } = this.link;
    this.stored = Math.max(this.stored, acknowledged);
    this.next = Math.max(this.next, acknowledged);
    if (this.next >= this.released || this.retry !== undefined || this.isStopped || !this.nats.isConnected) return;
    for (let index = indexAfter(frames, this.next); this.inFlight.length < MAX_IN_FLIGHT; index++) {
      if (index === frames.length || frames[index].end > this.released) return;
      this.publish(frames[index]);
    }
  }

  /** Sends again all that comes after the first `count`. */
  rewind(count = this.stored): void {
    this.stored = this.next = count;
    this.inFlight = [];
    this.pump();
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.retry);
  }

  private publish(frame: Frame): void {
    const { nats, inFlight } = this;
    const { subject } = inboxStream(this.link.peer.run);
    const entry = { frame, isStored: false };
    inFlight.push(entry);
    this.next = frame.end;
    const parts = split(nats, frame.bytes);
    Promise.all(parts.map(({ data, headers }) => store(nats, subject, data, headers && nats.headers(headers)))).then(
      () => {
        if (inFlight !== this.inFlight) return;
        [entry.isStored, this.isFailing] = [true, false];
        while (inFlight[0]?.isStored) this.stored = Math.max(this.stored, inFlight.shift()!.frame.end);
        this.pump();
        this.onRoom();
      },
      (error: unknown) => inFlight === this.inFlight && this.fail(error),
    );
  }

  private fail(error: unknown): void {
    if (this.isStopped) return;
    this.isFailing = true;
    if (!isPassing(error) && this.lastRefusal !== (this.lastRefusal = describeError(error)))
      this.link.context.warn(
        `JetStream refuses what goes to ${this.link.peer.agent}: ${this.lastRefusal}; trying again`,
      );
    this.retry ??= setTimeout(() => {
      this.retry = undefined;
      this.pump();
    }, RETRY_MS);
    this.rewind();
  }
}

/** The index of the first frame that holds anything past the first `count`. */
function indexAfter(frames: readonly Frame[], count: number): number {
  let [low, high] = [0, frames.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (frames[middle].end > count) high = middle;
    else low = middle + 1;
  }
  return low;
}

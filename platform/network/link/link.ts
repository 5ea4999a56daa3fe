import type { ModuleContext } from '../../container/module.ts';
import { TapeWriter } from '../../market/tape-writer.ts';
import type { Tape } from '../../market/tape.ts';
import type { Bid } from '../../model/market.ts';
import { type Frame, itemsFrame, wordsFrame } from './frame.ts';
import { EventPacker, kindOf } from './packed-events.ts';
import type { Item, Peer } from './schema.ts';

const FRAME_MESSAGES = 4096;
const FRAME_CHARACTERS = 1 << 17;
/** How far the other side may be behind before what cannot be held back is skipped, or refused if it is an order. */
export const MAX_BACKLOG = 200_000;

/** Why a link is no more. */
export interface LinkEnd {
  readonly reason: string;
  /** `closed` and `refused`: the other side said so, after all else that it sent. `lost`: it has vanished. */
  readonly how: 'closed' | 'refused' | 'lost';
}

/** One end's use of a link. The methods are pure; the properties are read by the edge, and change nothing. */
export interface LinkUser {
  onItem(item: Item): void;
  onTape?(tape: Tape, messages: number): void;
  onAcknowledged?(): void;
  onEnd(end: LinkEnd): void;
  /** What `onItem` or `onTape` threw. */
  onError(error: unknown): void;
  /** Called, as an input, while `hasNews`: for changes that no message or timer announces. */
  tellNews?(): void;
  readonly hasNews?: boolean;
  /** How many messages it has been given and has not used yet. */
  readonly waiting?: number;
  /** Its feed was asked for late, and has to play though other links are full. */
  readonly isCatchingUp?: boolean;
  /** The agent's end waits for it, for a few seconds. */
  readonly isBusy?: boolean;
  /** The agent's end waits until the other side has worked off what was sent, and answered. */
  readonly awaitsAnswers?: boolean;
  /** A peer that can come back is waited for however long it takes. */
  readonly carriesOrders?: boolean;
}

/**
 * The pure side of a two-way line to another agent. What is sent is numbered, and kept until the other side has journaled it.
 * A recovery gives everything the same number again, so the other side can tell what it has had, however it was cut into frames.
 */
export class Link {
  sent = 0;
  acknowledged = 0;
  received = 0;
  /** Undefined once this side has closed it. */
  user: LinkUser | undefined;
  /** The other side's word for how much more it has sent. The edge sets it for lists, and nothing pure reads it. */
  unread = 0;
  /** What is sealed and not acknowledged, oldest first. */
  readonly frames: Frame[] = [];
  frameBytes = 0;
  private sealed = 0;
  private readonly writer = new TapeWriter();
  private readonly packer = new EventPacker();
  private items: string[] = [];
  private characters = 0;

  constructor(
    readonly id: string,
    readonly peer: Peer,
    /** For warnings. */
    readonly context: Pick<ModuleContext, 'warn'>,
  ) {}

  get backlog(): number {
    return this.sent - this.acknowledged;
  }

  send(item: Item): void {
    const kind = item.is === 'message' ? kindOf(item.message) : -1;
    if (item.is === 'message' && kind >= 0) {
      this.makeRoom(this.packer.count);
      return this.packer.add(kind, item.message as Bid, item.key, item.now);
    }
    const json = JSON.stringify(item);
    if (this.characters > FRAME_CHARACTERS) this.seal();
    this.makeRoom(this.items.length);
    this.items.push(json);
    this.characters += json.length;
  }

  /** Gives the writer on which the caller has to write exactly one feed message. */
  nextMessage(): TapeWriter {
    this.makeRoom(this.writer.messages);
    return this.writer;
  }

  /** Nothing more is heard. The link lasts until the other side has had all that was sent. */
  close(reason: string, isFault = false): void {
    if (this.user === undefined) return;
    this.user = undefined;
    this.send({ is: 'close', reason, isFault });
  }

  /** Ends the frame at hand. The edge may do so between any two inputs. */
  seal(): void {
    const { sealed: first, sent: end } = this;
    if (first === end) return;
    const bytes = this.encode(first);
    this.frames.push({ first, end, bytes });
    this.frameBytes += bytes.length;
    [this.sealed, this.items, this.characters] = [end, [], 0];
  }

  acknowledge(count: number): void {
    const { frames } = this;
    this.acknowledged = Math.max(this.acknowledged, Math.min(count, this.sent));
    const kept = frames.findIndex(({ end }) => end > this.acknowledged);
    for (const { bytes } of frames.splice(0, kept < 0 ? frames.length : kept)) this.frameBytes -= bytes.length;
  }

  /** A frame holds things of one kind, and the frame at hand has `alike` of the kind that comes next. */
  private makeRoom(alike: number): void {
    if (alike !== this.sent - this.sealed || alike >= FRAME_MESSAGES) this.seal();
    this.sent++;
  }

  private encode(first: number): Uint8Array {
    if (this.items.length > 0) return itemsFrame(this.id, first, this.items);
    const { words, ...rest } = this.packer.count > 0 ? this.packer.take() : this.writer.take();
    return wordsFrame({ link: this.id, first, ...rest }, words);
  }
}

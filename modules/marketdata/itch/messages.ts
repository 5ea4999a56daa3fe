import type { ByteSource } from '../../../platform/files/byte-source.ts';
import { shownPath } from '../../../platform/files/locate.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { grouped, quote } from '../../../platform/text/format.ts';
import { Head, LENGTHS, PREFIX_BYTES } from './format.ts';

const DAY_NS = 86_400e9;
const HIGH_WORD = 2 ** 32;
const PRICE_SCALE = 10_000;

const clockTime = (ns: number): string =>
  `${new Date(ns / 1e6).toISOString().slice(11, 19)}.${String(ns % 1e9).padStart(9, '0')}`;

/** Walks through the messages of an ITCH file, checks their frames and times, and reads the fields of the one at hand. */
export class ItchMessages {
  type = 0;
  timeNs = 0;
  private count = 0;
  private block: Buffer = Buffer.alloc(0);
  private view = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  /** Where the message at hand has its type, and where the next frame begins. */
  private at = 0;
  private end = 0;
  private bytesBeforeBlock = 0;

  constructor(readonly source: ByteSource) {}

  /** Loads more of the file; false at its end. */
  async refill(): Promise<boolean> {
    const chunk = await this.source.next().catch((error: Error) => {
      throw this.frameError(error.message);
    });
    const rest = this.block.subarray(this.end);
    if (chunk === undefined) {
      // A frame of length 0 marks the end of a session.
      if (rest.length === 0 || (rest.length === PREFIX_BYTES && rest.readUInt16BE() === 0)) return false;
      throw this.frameError('the file is truncated: it ends in the middle of this message');
    }
    this.bytesBeforeBlock += this.end;
    this.block = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    this.view = new DataView(this.block.buffer, this.block.byteOffset, this.block.length);
    this.end = 0;
    return true;
  }

  /** Moves to the next message; false if a `refill` is needed first. */
  next(): boolean {
    const { block, view } = this;
    const at = this.end + PREFIX_BYTES;
    if (at >= block.length) return false;
    const type = block[at];
    const length = LENGTHS[type];
    const told = view.getUint16(this.end);
    // Some writers leave the length zero.
    if (length === 0 || (told !== length && told !== 0)) throw this.badFrame(type, told);
    if (at + length > block.length) return false;
    const timeNs = view.getUint16(at + Head.time) * HIGH_WORD + view.getUint32(at + Head.time + 2);
    if (timeNs < this.timeNs || timeNs > DAY_NS) throw this.badTime(timeNs);
    this.type = type;
    this.timeNs = timeNs;
    this.at = at;
    this.end = at + length;
    this.count++;
    return true;
  }

  get locate(): number {
    return this.view.getUint16(this.at + Head.locate);
  }

  byte(offset: number): number {
    return this.block[this.at + offset];
  }

  uint32(offset: number): number {
    return this.view.getUint32(this.at + offset);
  }

  uint64(offset: number): number {
    const value = this.uint32(offset) * HIGH_WORD + this.uint32(offset + 4);
    if (value > Number.MAX_SAFE_INTEGER) throw this.error('an order reference or a size has to be below 2^53');
    return value;
  }

  price(offset: number): number {
    return this.uint32(offset) / PRICE_SCALE;
  }

  text(offset: number, length = 1): string {
    return this.block.toString('latin1', this.at + offset, this.at + offset + length).replace(/[ \0]+$/, '');
  }

  /** About the message at hand. */
  error(cause: string): UserError {
    return this.errorAt(this.count, this.at - PREFIX_BYTES, cause);
  }

  /** About the message that would be next. */
  private frameError(cause: string): UserError {
    return this.errorAt(this.count + 1, this.end, cause);
  }

  private errorAt(message: number, offset: number, cause: string): UserError {
    const place = `message ${grouped(message)}, at byte ${this.bytesBeforeBlock + offset}`;
    return new UserError(cause, `${shownPath(this.source.path)}: ${place}`);
  }

  private badFrame(type: number, told: number): UserError {
    const name = quote(String.fromCharCode(type));
    const cause =
      LENGTHS[type] === 0
        ? `unknown message type ${name}`
        : `a message of type ${name} has ${LENGTHS[type]} bytes, not ${told}`;
    return this.frameError(this.count === 0 ? `${cause}; is this ITCH 5.0?` : cause);
  }

  private badTime(timeNs: number): UserError {
    if (timeNs > DAY_NS) return this.frameError(`the time, ${timeNs} ns after midnight, is not within the day`);
    return this.frameError(`the time goes backwards, from ${clockTime(this.timeNs)} to ${clockTime(timeNs)}`);
  }
}

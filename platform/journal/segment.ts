import type { FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { UserError } from '../model/errors.ts';
import { JOURNAL_FORMAT } from './codec.ts';

const MAGIC = 'TICKWIRE';
/** The magic, the format, and the segment's number. */
export const SEGMENT_HEAD_BYTES = 16;
/** The batch's length, its number, its checksum, and a checksum of those three. */
export const FRAME_HEAD_BYTES = 16;
const READ_BYTES = 1 << 20;
/** The least that a disk writes at once. */
const SECTOR_BYTES = 512;

export const segmentName = (number: number): string => `${String(number).padStart(8, '0')}.journal`;

export function segmentNumber(name: string): number | undefined {
  return /^\d{8}\.journal$/.test(name) ? Number.parseInt(name, 10) : undefined;
}

export function segmentHead(number: number): Buffer {
  const head = Buffer.alloc(SEGMENT_HEAD_BYTES);
  head.write(MAGIC);
  head.writeUInt32LE(JOURNAL_FORMAT, 8);
  head.writeUInt32LE(number, 12);
  return head;
}

export function frameHead(batchNumber: number, parts: readonly Uint8Array[]): Buffer {
  const head = Buffer.alloc(FRAME_HEAD_BYTES);
  head.writeUInt32LE(parts.reduce((sum, { length }) => sum + length, 0));
  head.writeUInt32LE(batchNumber % 2 ** 32, 4);
  head.writeUInt32LE(
    parts.reduce((sum, part) => crc32(part, sum), 0),
    8,
  );
  head.writeUInt32LE(crc32(head.subarray(0, 12)), 12);
  return head;
}

/** Whether a sector of a batch that begins at `start` is blank, as one is that a power cut kept from the disk. */
function lacksSector(batch: Buffer, start: number): boolean {
  for (let at = -(start % SECTOR_BYTES); at < batch.length; at += SECTOR_BYTES)
    if (batch.subarray(Math.max(0, at), at + SECTOR_BYTES).every((byte) => byte === 0)) return true;
  return false;
}

/** Reads one segment's batches, and tells a torn tail from damage. */
export class SegmentReader {
  /** Where the whole batches end. What lies between here and `size` once `next` has given nothing is a torn tail. */
  end = 0;
  private buffer: Buffer = Buffer.alloc(0);
  private bufferStart = 0;

  constructor(
    private readonly file: FileHandle,
    readonly size: number,
    private readonly number: number,
    private readonly place: string,
  ) {}

  /** The bytes of batch `batchNumber`, which has to come next; undefined at the end. */
  async next(batchNumber: number): Promise<Buffer | undefined> {
    if (this.end === 0 && !(await this.readSegmentHead())) return undefined;
    const head = await this.read(this.end, FRAME_HEAD_BYTES);
    if (head.length < FRAME_HEAD_BYTES) return undefined;
    if (crc32(head.subarray(0, 12)) !== head.readUInt32LE(12)) {
      // With no length to trust, only the lack of any later batch shows that this one is the tail.
      if (await this.hasFrameAfter(this.end)) throw this.damage("a batch's head has a wrong checksum");
      return undefined;
    }
    if (head.readUInt32LE(4) !== batchNumber % 2 ** 32) throw this.damage(`batch ${batchNumber} is missing`);
    const start = this.end + FRAME_HEAD_BYTES;
    const length = head.readUInt32LE(0);
    if (start + length > this.size) return undefined;
    const batch = await this.read(start, length);
    if (crc32(batch) !== head.readUInt32LE(8)) {
      if (start + length < this.size || !lacksSector(batch, start)) throw this.damage('a batch has a wrong checksum');
      return undefined;
    }
    this.end = start + length;
    return batch;
  }

  damage(cause: string): UserError {
    return new UserError(`the journal is damaged at byte ${this.end}: ${cause}. It has been left as it is`, this.place);
  }

  private async readSegmentHead(): Promise<boolean> {
    const head = await this.read(0, SEGMENT_HEAD_BYTES);
    const expected = segmentHead(this.number);
    if (head.length < SEGMENT_HEAD_BYTES && expected.subarray(0, head.length).equals(head)) return false;
    if (this.size <= SECTOR_BYTES && (await this.read(0, this.size)).every((byte) => byte === 0)) return false;
    if (head.length < SEGMENT_HEAD_BYTES || head.toString('latin1', 0, 8) !== MAGIC)
      throw this.damage('this is not a segment of a journal');
    const format = head.readUInt32LE(8);
    if (format > JOURNAL_FORMAT) {
      throw new UserError(
        `the journal has format ${format}, and this Tickwire reads up to ${JOURNAL_FORMAT}; upgrade Tickwire`,
        this.place,
      );
    }
    if (!head.equals(expected)) throw this.damage("the segment's head is wrong");
    this.end = SEGMENT_HEAD_BYTES;
    return true;
  }

  /** Frames begin at multiples of 8. */
  private async hasFrameAfter(offset: number): Promise<boolean> {
    for (let start = offset + 8; start + FRAME_HEAD_BYTES <= this.size; start += READ_BYTES) {
      const bytes = await this.read(start, READ_BYTES + FRAME_HEAD_BYTES);
      for (let at = 0; at + FRAME_HEAD_BYTES <= bytes.length; at += 8) {
        if (crc32(bytes.subarray(at, at + 12)) === bytes.readUInt32LE(at + 12)) return true;
      }
    }
    return false;
  }

  /** Gives fewer bytes at the end of the file. They stay valid after later reads. */
  private async read(offset: number, wanted: number): Promise<Buffer> {
    const length = Math.min(wanted, this.size - offset);
    if (offset < this.bufferStart || offset + length > this.bufferStart + this.buffer.length) {
      const buffer = Buffer.allocUnsafeSlow(Math.min(Math.max(length, READ_BYTES), this.size - offset));
      const { bytesRead } = await this.file.read(buffer, 0, buffer.length, offset);
      [this.buffer, this.bufferStart] = [buffer.subarray(0, bytesRead), offset];
    }
    return this.buffer.subarray(offset - this.bufferStart, offset - this.bufferStart + length);
  }
}

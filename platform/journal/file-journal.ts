import { fdatasyncSync, fstatSync, writevSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileError, shownPath } from '../files/locate.ts';
import { UserError } from '../model/errors.ts';
import { counted } from '../text/format.ts';
import { decodeBatch, encodeBatch } from './codec.ts';
import type { Journal } from './journal.ts';
import { lockFolder } from './lock.ts';
import type { JournalRecord } from './records.ts';
import { frameHead, segmentHead, segmentName, segmentNumber, SegmentReader } from './segment.ts';

export const SEGMENT_BYTES = 64 << 20;
/** A smaller batch is written without a trip through the thread pool. */
const SMALL_BATCH_BYTES = 1 << 16;

/** A live order waits for this batch, and the pool's trip would take as long as the sync. A back-test plays on meanwhile. */
function isUrgent(records: readonly JournalRecord[]): boolean {
  return records.some(({ orders, input }) => orders.length > 0 && input.kind !== 'play');
}

/** The journal as a folder of segments. docs/journal.md gives the format. */
export class FileJournal implements Journal {
  private segment = 1;
  private segmentEnd = 0;
  private batches = 0;
  private file: FileHandle | undefined;

  private constructor(
    private readonly folder: string,
    private readonly notice: (text: string) => void,
    private readonly unlock?: () => void,
    private readonly segmentBytes = SEGMENT_BYTES,
  ) {}

  /** As the one writer. The folder is made if it is not there. */
  static async openToWrite(path: string, notice: (text: string) => void, segmentBytes?: number): Promise<FileJournal> {
    const folder = resolve(path);
    try {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      return new FileJournal(folder, notice, await lockFolder(folder), segmentBytes);
    } catch (error) {
      throw fileError(error, folder);
    }
  }

  /** Changes nothing, so an agent may be writing it meanwhile. */
  static async openToRead(path: string, notice: (text: string) => void): Promise<FileJournal> {
    const journal = new FileJournal(resolve(path), notice);
    if ((await journal.segmentCount()) === 0)
      throw new UserError('there is no journal in this folder', shownPath(journal.folder));
    return journal;
  }

  async *read(): AsyncIterable<readonly JournalRecord[]> {
    const count = await this.segmentCount();
    this.batches = 0;
    for (let number = 1; number <= count; number++) {
      const path = this.pathOf(number);
      const file = await open(path).catch((error: unknown) => Promise.reject(fileError(error, path)));
      try {
        const reader = new SegmentReader(file, (await file.stat()).size, number, shownPath(path));
        for (let ahead = reader.next(this.batches + 1), batch; (batch = await ahead) !== undefined;) {
          // The disk reads the next batch while this one is worked off. Its failure is met in its turn.
          ahead = reader.next(++this.batches + 1);
          ahead.catch(() => {});
          yield decodeBatch(batch);
        }
        [this.segment, this.segmentEnd] = [number, reader.end];
        if (reader.end === reader.size) continue;
        if (number < count) throw reader.damage('a segment that is not the last ends in the middle of a batch');
        await this.dropTail(path, reader.size - reader.end);
      } finally {
        await file.close();
      }
    }
  }

  async append(records: readonly JournalRecord[]): Promise<void> {
    try {
      if (this.segmentEnd >= this.segmentBytes) await this.nextSegment();
      const isOpening = this.file === undefined;
      const file = (this.file ??= await open(this.pathOf(this.segment), 'a', 0o600));
      // The lock does not reach into another container or machine that has this folder.
      if (fstatSync(file.fd).size !== this.segmentEnd) throw new UserError('another agent has written to it');
      const batch = encodeBatch(records);
      const head = this.segmentEnd === 0 ? [segmentHead(this.segment)] : [];
      await this.write(file, [...head, frameHead(++this.batches, batch), ...batch]);
      if (isUrgent(records)) fdatasyncSync(file.fd);
      else await file.datasync();
      // A new file's name is durable only once its folder is synced, and a new folder's once its parent is.
      if (isOpening) await Promise.all([this.folder, dirname(this.folder)].map(syncFolder));
    } catch (error) {
      const { message, place } = fileError(error, this.pathOf(this.segment));
      throw new UserError(
        `the journal cannot be written: ${message}. The agent has stopped, and nothing unrecorded has left it`,
        place,
      );
    }
  }

  async close(): Promise<void> {
    await this.file?.close();
    this.file = undefined;
    this.unlock?.();
  }

  private pathOf(segment: number): string {
    return join(this.folder, segmentName(segment));
  }

  private async segmentCount(): Promise<number> {
    const names = await readdir(this.folder).catch((error: unknown) => Promise.reject(fileError(error, this.folder)));
    const numbers = names.flatMap((name) => segmentNumber(name) ?? []).toSorted((a, b) => a - b);
    const gap = numbers.findIndex((number, index) => number !== index + 1);
    if (gap >= 0)
      throw new UserError('the journal is damaged: this segment is missing', shownPath(this.pathOf(gap + 1)));
    return numbers.length;
  }

  private async dropTail(path: string, bytes: number): Promise<void> {
    const isWriter = this.unlock !== undefined;
    this.notice(
      `${shownPath(path)} has a torn tail of ${counted(bytes, 'byte')}, a write that never finished; it is ${isWriter ? 'cut off' : 'left out'}`,
    );
    if (!isWriter) return;
    const file = await open(path, 'r+');
    try {
      await file.truncate(this.segmentEnd);
      await file.datasync();
    } finally {
      await file.close();
    }
  }

  private async nextSegment(): Promise<void> {
    await this.file?.close();
    [this.file, this.segment, this.segmentEnd] = [undefined, this.segment + 1, 0];
  }

  private async write(file: FileHandle, parts: readonly Uint8Array[]): Promise<void> {
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const written =
      length < SMALL_BATCH_BYTES ? writevSync(file.fd, [...parts]) : (await file.writev([...parts])).bytesWritten;
    // A short write does not say why; writing the rest does.
    if (written < length) await file.writeFile(Buffer.concat(parts).subarray(written));
    this.segmentEnd += length;
  }
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and a parent that is not ours may be closed to reading.
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

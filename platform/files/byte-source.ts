import { type FileHandle, open } from 'node:fs/promises';
import { UserError } from '../model/errors.ts';
import { gunzipped } from './gunzip.ts';
import { fileError, shownPath } from './locate.ts';

const CHUNK_BYTES = 1 << 18;
/** The chunk at hand, the one before it, and the one that is being read. Fresh memory for each would cost more than reading. */
const BUFFERS = 3;
const GZIP = '1f8b';
/** What data is often downloaded as, by the first bytes in hex. */
const ARCHIVES = {
  '504b0304': 'a zip archive or a workbook; unpack it, or save it as CSV',
  '377abcaf271c': 'a 7z archive; unpack it first',
  '28b52ffd': 'packed with zstd; unpack it first, or pack it with gzip',
  fd377a585a00: 'packed with xz; unpack it first, or pack it with gzip',
};

/** A file's bytes in chunks, unpacked if it is gzipped, whatever its name says. */
export class ByteSource {
  private bytesRead = 0;
  private reads = 0;
  private readonly buffers: Buffer[] = [];
  private chunks!: AsyncGenerator<Buffer>;

  private constructor(
    readonly path: string,
    private readonly file: FileHandle,
    private readonly size: number,
  ) {}

  static async open(path: string): Promise<ByteSource> {
    let file: FileHandle | undefined;
    try {
      file = await open(path);
      const source = new ByteSource(path, file, (await file.stat()).size);
      const first = await source.readChunk();
      const start = first.toString('hex', 0, 8);
      const archive = Object.entries(ARCHIVES).find(([mark]) => start.startsWith(mark));
      if (archive !== undefined) throw new UserError(`this is ${archive[1]}`, shownPath(path));
      source.chunks = start.startsWith(GZIP) ? gunzipped(source.rawChunks(first)) : source.rawChunks(first);
      return source;
    } catch (error) {
      await file?.close();
      throw fileError(error, path);
    }
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.size > 0 ? Math.min(1, this.bytesRead / this.size) : 0;
  }

  /** The next chunk; undefined at the end. It is overwritten by the next call but one. */
  async next(): Promise<Buffer | undefined> {
    try {
      const result = await this.chunks.next();
      return result.done ? undefined : result.value;
    } catch (error) {
      throw fileError(error, this.path);
    }
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
    await this.file.close();
  }

  private async readChunk(): Promise<Buffer> {
    const buffer = (this.buffers[this.reads++ % BUFFERS] ??= Buffer.allocUnsafe(CHUNK_BYTES));
    const { bytesRead } = await this.file.read(buffer, 0, CHUNK_BYTES, null);
    this.bytesRead += bytesRead;
    return buffer.subarray(0, bytesRead);
  }

  /** The disk reads one chunk ahead while the caller works on the last. */
  private async *rawChunks(first: Buffer): AsyncGenerator<Buffer> {
    for (let chunk = first; chunk.length > 0;) {
      const ahead = this.readChunk();
      ahead.catch(() => {});
      yield chunk;
      chunk = await ahead;
    }
  }
}

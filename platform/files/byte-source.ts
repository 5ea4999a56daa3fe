import { type FileHandle, open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { fileError } from './locate.ts';

const CHUNK_BYTES = 1 << 18;

/** A file's bytes in chunks, unpacked if it is gzipped, whatever its name says. */
export class ByteSource {
  private bytesRead = 0;
  private chunks!: AsyncIterator<Buffer>;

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
      const raw = source.rawChunks(first);
      if (first[0] === 0x1f && first[1] === 0x8b) {
        const { createGunzip } = await import('node:zlib');
        // The gunzip stream's reader is told of a failure, so the callback has nothing to do.
        source.chunks = pipeline(
          Readable.from(raw, { highWaterMark: 1 }),
          createGunzip({ chunkSize: CHUNK_BYTES }),
          () => {},
        )[Symbol.asyncIterator]();
      } else source.chunks = raw;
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

  /** The next chunk, which the caller may keep; undefined at the end. */
  async next(): Promise<Buffer | undefined> {
    try {
      const result = await this.chunks.next();
      return result.done ? undefined : result.value;
    } catch (error) {
      throw fileError(error, this.path);
    }
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
    await this.file.close();
  }

  private async readChunk(): Promise<Buffer> {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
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

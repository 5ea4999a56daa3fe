import { UserError } from '../model/errors.ts';
import { ByteSource } from './byte-source.ts';
import { shownPath } from './locate.ts';
import { wideEncodingOf } from './text.ts';

export const MAX_LINE_BYTES = 1 << 20;
/** Room for the part of a line that goes before a chunk, so that a buffer is seldom outgrown. */
const SLACK_BYTES = 4096;
export const LF = 0x0a;
export const CR = 0x0d;

/**
 * A text file in blocks of whole lines, each line ending in LF, which may follow a CR.
 * UTF-16 is turned into UTF-8, a lone CR into LF, and a byte-order mark is dropped.
 */
export class LineSource {
  /** The file's last line had no line end, as happens when a download is cut short. */
  endedMidLine = false;
  private rest: Buffer = Buffer.alloc(0);
  private buffer: Buffer = Buffer.alloc(0);
  private spare: Buffer = Buffer.alloc(0);
  private decoder: InstanceType<typeof TextDecoder> | undefined;
  private isFirst = true;
  private endsLinesWithCr = false;

  private constructor(private readonly bytes: ByteSource) {}

  static async open(path: string): Promise<LineSource> {
    return new LineSource(await ByteSource.open(path));
  }

  get path(): string {
    return this.bytes.path;
  }

  get progress(): number {
    return this.bytes.progress;
  }

  /** The next block; undefined at the end. It is overwritten by the next call but one. */
  async next(): Promise<Buffer | undefined> {
    [this.buffer, this.spare] = [this.spare, this.buffer];
    for (let chunk; (chunk = await this.bytes.next()) !== undefined;) {
      const joined = this.afterRest(this.normalize(chunk));
      const end = joined.lastIndexOf(LF) + 1;
      this.rest = joined.subarray(end);
      if (this.rest.length > MAX_LINE_BYTES) {
        throw new UserError('a line is over 1 MiB long; is this a text file?', shownPath(this.path));
      }
      if (end > 0) return joined.subarray(0, end);
    }
    if (this.rest.length === 0) return undefined;
    const last = Buffer.concat([this.rest, Buffer.of(LF)]);
    this.rest = Buffer.alloc(0);
    this.endedMidLine = true;
    return last;
  }

  close(): Promise<void> {
    return this.bytes.close();
  }

  private afterRest(text: Buffer): Buffer {
    const length = this.rest.length + text.length;
    if (this.buffer.length < length) this.buffer = Buffer.allocUnsafe(length + SLACK_BYTES);
    text.copy(this.buffer, this.rest.copy(this.buffer));
    return this.buffer.subarray(0, length);
  }

  private normalize(chunk: Buffer): Buffer {
    const { isFirst } = this;
    this.isFirst = false;
    const encoding = isFirst ? wideEncodingOf(chunk) : undefined;
    if (encoding !== undefined) this.decoder = new TextDecoder(encoding);
    let text = this.decoder ? Buffer.from(this.decoder.decode(chunk, { stream: true })) : chunk;
    if (isFirst) {
      if (text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) text = text.subarray(3);
      this.endsLinesWithCr = !text.includes(LF) && text.includes(CR);
    }
    if (this.endsLinesWithCr) for (let at = text.indexOf(CR); at >= 0; at = text.indexOf(CR, at)) text[at] = LF;
    return text;
  }
}

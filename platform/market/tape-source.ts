import type { Time } from '../model/market.ts';
import { type FeedWriter, TapeWriter } from './tape-writer.ts';
import type { Tape } from './tape.ts';

/** @internal How a thread opens a reader: `script` is a bundle in dist/ that calls `serveTapes`, and is handed `task`. */
export interface ReaderThread {
  readonly script: string;
  readonly task: { readonly path: string };
}

/** Reads historical data from its beginning. Reading it again has to give the same messages: a resume relies on that. */
export interface FeedReader {
  /**
   * Writes the next few thousand whole messages, in time order. Returns false when there are no more.
   * `wanted` is the symbols asked for, and is the same in every call. A reader with a `firstTime` may leave others out.
   * If it throws, the messages written so far are played, and then the run ends with the error.
   */
  read(writer: FeedWriter, wanted: ReadonlySet<string>): boolean | Promise<boolean>;
  close?(): void | Promise<void>;
  /**
   * The first message's time. Give it only if the reader goes by `wanted`: when another symbol is asked for, the data
   * is then opened and read again, and a symbol's updates must not depend on which others are wanted.
   */
  readonly firstTime?: Time | undefined;
  /** All of its symbols, if they are known before it is read. */
  readonly symbols?: readonly string[] | undefined;
  /** The file or the place that it reads, for messages. */
  readonly origin?: string | undefined;
  /** From 0 to 1. */
  readonly progress?: number | undefined;
  /** @internal What was odd about the data; asked at its end. */
  closingWarnings?(): readonly string[];
  /** @internal Lets a large file be parsed on another core. Not for a reader that goes by `wanted`. */
  readonly thread?: ReaderThread;
}

/** A reader with its end and its failure made part of the sequence of tapes. */
export class TapeSource {
  failure: { error: unknown } | undefined;
  private readonly writer = new TapeWriter();
  private more = true;
  private peeked: Tape | undefined;

  constructor(readonly reader: FeedReader) {}

  get progress(): number {
    return this.reader.progress ?? 0;
  }

  /** Reads on to the first message, and keeps its tape for `next`. Undefined if there is none. */
  async findFirstTime(wanted: ReadonlySet<string>): Promise<Time | undefined> {
    for (let tape; (tape = await this.next(wanted)) !== undefined;) {
      if (tape.words.length > 0) return (this.peeked = tape).words[0];
    }
    if (this.failure !== undefined) throw this.failure.error;
    return undefined;
  }

  /** May give an empty tape. */
  async next(wanted: ReadonlySet<string>): Promise<Tape | undefined> {
    const { peeked } = this;
    this.peeked = undefined;
    return peeked ?? this.read(wanted);
  }

  warnings(): readonly string[] {
    return this.reader.closingWarnings?.() ?? [];
  }

  async close(): Promise<void> {
    await this.reader.close?.();
  }

  protected async read(wanted: ReadonlySet<string>): Promise<Tape | undefined> {
    if (!this.more) return undefined;
    try {
      this.more = await this.reader.read(this.writer, wanted);
    } catch (error) {
      this.failure = { error };
      this.more = false;
    }
    return this.writer.take();
  }
}

import { on } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import { type FeedReader, TapeSource } from './tape-source.ts';
import { skipMessages, type Tape } from './tape.ts';

/** A smaller file is parsed before a thread has started and warmed up. */
const MIN_THREADED_BYTES = 8 << 20;
const USUAL_GZIP_RATIO = 4;
/** The thread sends this many tapes for each request, since waking it is dear, and is one request ahead. */
export const TAPES_PER_REQUEST = 8;

export type ThreadMessage =
  | { readonly is: 'tape'; readonly tape: Tape; readonly progress: number }
  | { readonly is: 'failure'; readonly cause: string; readonly place: string | undefined }
  | { readonly is: 'end'; readonly warnings: readonly string[] };

let threads = 0;

/** Tapes that another core parses while the agent plays what it has. The agent's own reader gives the first, while the thread starts. */
class ThreadSource extends TapeSource {
  private readonly messages: AsyncIterator<[ThreadMessage]>;
  private ownTape: Tape | undefined;
  /** How many of the thread's next messages were on the agent's own tape. */
  private repeated = 0;
  private threadProgress = 0;
  private threadWarnings: readonly string[] = [];
  private taken = 0;
  private hasEnded = false;

  constructor(
    reader: FeedReader,
    private readonly thread: Worker,
  ) {
    super(reader);
    this.messages = on(thread, 'message') as AsyncIterator<[ThreadMessage]>;
    threads++;
  }

  override get progress(): number {
    return this.threadProgress;
  }

  override async findFirstTime(wanted: ReadonlySet<string>): Promise<Time | undefined> {
    const own = new TapeSource(this.reader);
    const firstTime = await own.findFirstTime(wanted);
    if (firstTime !== undefined) this.ownTape = await own.next(wanted);
    return firstTime;
  }

  override async next(): Promise<Tape | undefined> {
    const { ownTape } = this;
    this.ownTape = undefined;
    if (ownTape !== undefined) {
      this.repeated = skipMessages(ownTape, Infinity).skipped;
      return ownTape;
    }
    const tape = await this.nextOfThread();
    if (tape === undefined || this.repeated === 0) return tape;
    const { rest, skipped } = skipMessages(tape, this.repeated);
    this.repeated -= skipped;
    return rest;
  }

  private async nextOfThread(): Promise<Tape | undefined> {
    if (this.hasEnded) return undefined;
    const [message] = (await this.messages.next()).value as [ThreadMessage];
    if (message.is === 'failure') this.failure = { error: new UserError(message.cause, message.place) };
    if (message.is === 'end') this.threadWarnings = message.warnings;
    this.hasEnded = message.is !== 'tape';
    if (message.is !== 'tape') return undefined;
    if (++this.taken % TAPES_PER_REQUEST === 0) this.thread.postMessage('more');
    this.threadProgress = message.progress;
    return message.tape;
  }

  override warnings(): readonly string[] {
    return this.threadWarnings;
  }

  override async close(): Promise<void> {
    threads--;
    await Promise.all([super.close(), this.thread.terminate()]);
  }
}

function isLarge(path: string): boolean {
  const file = statSync(path, { throwIfNoEntry: false });
  return file?.isFile() === true && file.size * (/\.gz$/i.test(path) ? USUAL_GZIP_RATIO : 1) >= MIN_THREADED_BYTES;
}

/** A reader's tapes, parsed on another core if it can be, one is free, and the file is large enough. */
export async function tapesOf(reader: FeedReader): Promise<TapeSource> {
  const { thread } = reader;
  if (thread === undefined || threads >= availableParallelism() - 1 || !isLarge(thread.task.path))
    return new TapeSource(reader);
  const script = new URL(thread.script, import.meta.url);
  if (!existsSync(script)) return new TapeSource(reader);
  const { Worker } = await import('node:worker_threads');
  return new ThreadSource(reader, new Worker(script, { workerData: thread.task }));
}

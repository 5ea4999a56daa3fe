import { existsSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { describeError, UserError } from '../model/errors.ts';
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

/** Tapes that another core parses while the agent plays. The agent reads for itself until the thread has overtaken it. */
class ThreadSource extends TapeSource {
  private readonly arrived: ThreadMessage[] = [];
  private onArrival: (() => void) | undefined;
  /** How many of the thread's next messages the agent has read itself. */
  private repeated = 0;
  private hasOvertaken = false;
  private taken = 0;
  private threadProgress = 0;
  private threadWarnings: readonly string[] | undefined;

  constructor(
    reader: FeedReader,
    private readonly thread: Worker,
  ) {
    super(reader);
    const take = (message: ThreadMessage): void => {
      this.arrived.push(message);
      this.onArrival?.();
    };
    thread.on('message', take);
    thread.on('error', (error) => take({ is: 'failure', cause: describeError(error), place: reader.origin }));
    threads++;
  }

  override get progress(): number {
    return this.hasOvertaken ? this.threadProgress : super.progress;
  }

  override warnings(): readonly string[] {
    return this.threadWarnings ?? super.warnings();
  }

  override async close(): Promise<void> {
    threads--;
    await Promise.all([super.close(), this.thread.terminate()]);
  }

  protected override async read(wanted: ReadonlySet<string>): Promise<Tape | undefined> {
    while (this.hasOvertaken || this.arrived[0]?.is === 'tape') {
      const tape = await this.nextOfThread();
      if (tape === undefined || this.hasOvertaken) return tape;
      const { rest, skipped } = skipMessages(tape, this.repeated);
      this.repeated -= skipped;
      this.hasOvertaken = this.repeated === 0;
      if (this.hasOvertaken) return rest;
    }
    const tape = await super.read(wanted);
    if (tape !== undefined) this.repeated += skipMessages(tape, Infinity).skipped;
    return tape;
  }

  private async nextOfThread(): Promise<Tape | undefined> {
    if (this.arrived.length === 0) await new Promise<void>((resolve) => (this.onArrival = resolve));
    const [message] = this.arrived;
    if (message.is === 'failure') this.failure = { error: new UserError(message.cause, message.place) };
    if (message.is === 'end') this.threadWarnings = message.warnings;
    if (message.is !== 'tape') return undefined;
    this.arrived.shift();
    if (++this.taken % TAPES_PER_REQUEST === 0) this.thread.postMessage('more');
    this.threadProgress = message.progress;
    return message.tape;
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

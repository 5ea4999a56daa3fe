import { on } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { UserError } from '../../../platform/model/errors.ts';
import type { SourceOptions } from './open-source.ts';
import { BAR_WORDS } from './series.ts';
import type { BarRun, BarSource } from './source.ts';
import type { Span } from './timing.ts';

/** A smaller file is parsed before a thread has started and warmed up. */
const MIN_THREADED_BYTES = 8 << 20;

/** The thread sends this many batches for each request, and is one request ahead. */
export const BATCHES_PER_REQUEST = 8;

export interface ThreadTask {
  readonly path: string;
  readonly options: SourceOptions;
  readonly span: Span;
  /** The time of the last bar that the agent has parsed itself. */
  readonly after: number;
}

export type ThreadMessage =
  | { readonly bars: Float64Array; readonly progress: number }
  | { readonly warnings: string[] }
  | { readonly failure: string; readonly place: string | undefined };

/** The build makes it of parser-thread.ts. */
const threadFile = (): URL => new URL('bar-parser.cjs', import.meta.url);
let threads = 0;

export function paysToThread(path: string, bytes: number): boolean {
  const unpackedBytes = /\.gz$/i.test(path) ? 4 * bytes : bytes;
  return unpackedBytes >= MIN_THREADED_BYTES && threads < availableParallelism() - 1 && existsSync(threadFile());
}

/** A streamed file whose rest is parsed on another core, while the agent plays what it has. */
export class ThreadedFile implements BarSource {
  readonly notices: readonly string[];
  readonly periodMs: number;
  private thread: Worker | undefined;
  private threadWarnings: string[] = [];

  constructor(
    private readonly head: BarSource,
    private readonly path: string,
    private readonly options: SourceOptions,
  ) {
    ({ notices: this.notices, periodMs: this.periodMs } = head);
    threads++;
  }

  runs(span: Span): BarRun[] {
    const [first] = this.head.runs(span);
    const batches = this.batches(first, span, (progress) => (run.progress = progress));
    const run = { symbol: first.symbol, progress: 0, next: async () => (await batches.next()).value };
    return [run];
  }

  warnings(): string[] {
    return this.threadWarnings;
  }

  async close(): Promise<void> {
    threads--;
    await Promise.all([this.head.close(), this.thread?.terminate()]);
  }

  private async *batches(
    first: BarRun,
    span: Span,
    onProgress: (progress: number) => void,
  ): AsyncGenerator<Float64Array, undefined> {
    const bars = (await first.next())!;
    const task: ThreadTask = { path: this.path, options: this.options, span, after: bars.at(-BAR_WORDS) ?? -Infinity };
    const { Worker } = await import('node:worker_threads');
    const thread = (this.thread = new Worker(threadFile(), { workerData: task }));
    const messages = on(thread, 'message') as AsyncIterable<[ThreadMessage]>;
    yield bars;
    let taken = 0;
    for await (const [message] of messages) {
      if ('failure' in message) throw new UserError(message.failure, message.place);
      if ('warnings' in message) return void (this.threadWarnings = message.warnings);
      if (++taken % BATCHES_PER_REQUEST === 0) thread.postMessage('more');
      onProgress(message.progress);
      yield message.bars;
    }
  }
}

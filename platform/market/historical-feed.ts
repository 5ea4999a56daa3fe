import { firstValueFrom } from 'rxjs';
import type { Module, ModuleContext } from '../container/module.ts';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import { FeedModule } from './feed-module.ts';
import { type FeedInput, tapeInput } from './feed.ts';
import { type FeedWriter, TapeWriter } from './tape-writer.ts';
import { skipMessages, type Tape } from './tape.ts';

/** Reads historical data from its beginning. Reading it again has to give the same messages: a resume relies on that. */
export interface FeedReader {
  /**
   * Writes the next few thousand whole messages, in time order. Returns false when there are no more.
   * `wanted` is the symbols asked for so far; the reader may leave others out.
   * If it throws, the messages written so far are played, and then the run ends with the error.
   */
  read(writer: FeedWriter, wanted: ReadonlySet<string>): boolean | Promise<boolean>;
  close?(): void | Promise<void>;
  /** The first message's time. A reader that goes by `wanted` must give it; any other is read at once to find it. */
  readonly firstTime?: Time | undefined;
  /** All of its symbols, if they are known before it is read. */
  readonly symbols?: readonly string[] | undefined;
  /** The file or the place that it reads, for messages. */
  readonly origin?: string | undefined;
  /** From 0 to 1. */
  readonly progress?: number | undefined;
}

/** A reader with its end and its failure made part of the sequence of tapes. */
class TapeSource {
  failure: { error: unknown } | undefined;
  private readonly writer = new TapeWriter();
  private more = true;
  private peeked: Tape | undefined;

  constructor(readonly reader: FeedReader) {}

  async peek(wanted: ReadonlySet<string>): Promise<Tape | undefined> {
    return (this.peeked ??= await this.next(wanted));
  }

  /** May give an empty tape. */
  async next(wanted: ReadonlySet<string>): Promise<Tape | undefined> {
    const { peeked } = this;
    this.peeked = undefined;
    if (peeked !== undefined || !this.more) return peeked;
    try {
      this.more = await this.reader.read(this.writer, wanted);
    } catch (error) {
      this.failure = { error };
      this.more = false;
    }
    return this.writer.take();
  }
}

class HistoricalFeed extends FeedModule {
  private pumping: Promise<void> | undefined;
  private closing = false;

  constructor(
    context: ModuleContext,
    private readonly open: () => FeedReader | Promise<FeedReader>,
  ) {
    super(context, 'historical');
  }

  async connect(): Promise<void> {
    if (this.feed.exhausted) return;
    const source = new TapeSource(await this.open());
    const { reader } = source;
    try {
      if (this.feed.opening === undefined) {
        const firstTime = reader.firstTime ?? (await this.findFirstTime(source));
        const { symbols, origin } = reader;
        this.context.input({ is: 'opened', kind: 'historical', firstTime, symbols, origin } satisfies FeedInput);
      }
    } catch (error) {
      await reader.close?.();
      throw error;
    }
    this.closing = false;
    this.pumping = this.pump(source)
      .finally(() => reader.close?.())
      .catch((error: unknown) => this.context.abort(error));
  }

  async disconnect(): Promise<void> {
    this.closing = true;
    this.feed.demands.next();
    await this.pumping;
  }

  private async findFirstTime(source: TapeSource): Promise<Time> {
    for (let tape; (tape = await source.peek(this.feed.wanted)) !== undefined; await source.next(this.feed.wanted)) {
      if (tape.words.length > 0) return tape.words[0];
    }
    throw source.failure?.error ?? new UserError('there is no data in it', source.reader.origin ?? this.context.urn);
  }

  private async pump(source: TapeSource): Promise<void> {
    const { feed, context } = this;
    let tape = await this.passWhatArrived(source);
    while (await this.waitFor(() => feed.needsTape)) {
      tape ??= await source.next(feed.wanted);
      if (this.closing) return;
      if (tape === undefined) {
        if (source.failure === undefined) return context.input({ is: 'ended' } satisfies FeedInput);
        if (await this.waitFor(() => feed.queue.isEmpty)) throw source.failure.error;
        return;
      }
      feed.progress = source.reader.progress ?? 0;
      if (tape.words.length > 0) context.input(...tapeInput(tape));
      tape = undefined;
    }
  }

  /** After a restart, reads past the messages that the feed already has. Gives the rest of the last tape read. */
  private async passWhatArrived(source: TapeSource): Promise<Tape | undefined> {
    const { arrived, lastArrival, wantedSince } = this.feed;
    for (let passed = 0; passed < arrived && !this.closing;) {
      const wanted = new Set([...wantedSince].filter(([, since]) => since <= passed).map(([symbol]) => symbol));
      const tape = await source.next(wanted);
      if (tape === undefined && source.failure !== undefined) throw source.failure.error;
      const step = tape && skipMessages(tape, arrived - passed);
      passed += step?.skipped ?? 0;
      if (step === undefined || (passed === arrived && step.lastTime !== lastArrival)) {
        throw new UserError('this is not the data that the run began on', source.reader.origin ?? this.context.urn);
      }
      if (passed === arrived) return step.rest;
    }
    return undefined;
  }

  /** False if the edge is turned off first. */
  private async waitFor(condition: () => boolean): Promise<boolean> {
    while (!this.closing && !condition()) await firstValueFrom(this.feed.demands);
    return !this.closing;
  }
}

/**
 * A market-data module for recorded data. It keeps the books, merges with other feeds in time order,
 * journals what `open`'s reader gives, and resumes after a crash.
 */
export function historicalFeed(context: ModuleContext, open: () => FeedReader | Promise<FeedReader>): Module {
  return new HistoricalFeed(context, open);
}

import { firstValueFrom } from 'rxjs';
import type { Module, ModuleContext } from '../container/module.ts';
import { UserError } from '../model/errors.ts';
import { Arrivals, skipFirst } from './arrivals.ts';
import { FeedModule } from './feed-module.ts';
import { type FeedInput, tapeInput } from './feed.ts';
import type { FeedReader, TapeSource } from './tape-source.ts';
import { wordsOf } from './tape.ts';
import { tapesOf } from './thread-source.ts';

export type { FeedReader };

/** `isSelective`: the reader goes by the symbols wanted. */
type HistoricalInput = FeedInput & { readonly isSelective?: boolean };

class HistoricalFeed extends FeedModule {
  /** Kept if the reader goes by the symbols wanted. */
  private arrivals: Arrivals | undefined;
  private wantedCount = 0;
  /** How often a symbol that came late has made the edge begin again. */
  private rewinds = 0;
  private pumping: Promise<void> | undefined;
  private closing = false;

  constructor(
    context: ModuleContext,
    private readonly open: () => FeedReader | Promise<FeedReader>,
  ) {
    super(context, 'historical');
    this.feed.demands.subscribe(() => this.rewindForLateSymbols());
  }

  override onInput(payload: unknown, bytes: Uint8Array | undefined): void {
    const input = payload as HistoricalInput;
    if (input.isSelective) this.arrivals = new Arrivals();
    if (input.is === 'tape') this.arrivals?.note({ ...input, words: wordsOf(bytes!) }, 1);
    super.onInput(payload, bytes);
  }

  async connect(): Promise<void> {
    const { feed } = this;
    if (feed.finished || (feed.exhausted && this.arrivals === undefined)) return;
    const source = await tapesOf(await this.open());
    try {
      if (feed.opening === undefined) await this.announce(source);
    } catch (error) {
      await source.close();
      throw error;
    }
    this.closing = false;
    this.pumping = this.pumpFrom(source).catch((error: unknown) => this.context.abort(error));
  }

  async disconnect(): Promise<void> {
    this.closing = true;
    this.feed.demands.next();
    await this.pumping;
  }

  /** What has been read ahead lacks a symbol that is asked for now, and the book lacks its past. */
  private rewindForLateSymbols(): void {
    const { feed, arrivals, wantedCount } = this;
    if (feed.wanted.size === wantedCount) return;
    this.wantedCount = feed.wanted.size;
    if (arrivals === undefined || wantedCount === 0 || feed.finished) return;
    const late = [...feed.wanted]
      .slice(wantedCount)
      .filter((symbol) => feed.opening?.symbols?.includes(symbol) ?? true);
    if (late.length === 0) return;
    for (const tape of feed.rewind(late)) arrivals.note(tape, -1);
    this.rewinds++;
  }

  private async announce(source: TapeSource): Promise<void> {
    const { reader } = source;
    const isSelective = reader.firstTime !== undefined;
    const firstTime = reader.firstTime ?? (await source.findFirstTime(this.feed.wanted));
    const { symbols, origin } = reader;
    if (firstTime === undefined) throw new UserError('there is no data in it', origin ?? this.context.urn);
    const input: HistoricalInput = { is: 'opened', kind: 'historical', firstTime, symbols, origin, isSelective };
    this.context.input(input);
  }

  /** Makes one pass over the data, and another after each rewind, until the edge is turned off. */
  private async pumpFrom(first: TapeSource): Promise<void> {
    const { feed } = this;
    for (let source = first; ; source = await tapesOf(await this.open())) {
      const isNeeded = await this.waitFor(() => feed.needsTape && !feed.exhausted);
      const { rewinds } = this;
      const isOver = (): boolean => this.closing || this.rewinds !== rewinds;
      try {
        if (isNeeded) await this.pump(source, isOver);
      } finally {
        await source.close();
      }
      if (!(await this.waitFor(isOver))) return;
    }
  }

  /** Reads from the beginning, and brings in what the feed does not have yet. */
  private async pump(source: TapeSource, isOver: () => boolean): Promise<void> {
    const { feed, context } = this;
    const wanted = new Set(feed.wanted);
    const skip = this.arrivals?.skip() ?? skipFirst(feed.arrived, feed.lastArrival);
    const otherData = new UserError('this is not the data that the run began on', source.reader.origin ?? context.urn);
    for (let read; (await this.waitFor(() => feed.needsTape)) && (read = await source.next(wanted)) && !isOver();) {
      const tape = skip.isDone ? read : skip.restOf(read);
      if (tape === undefined) throw otherData;
      feed.progress = source.progress;
      if (tape.words.length === 0) continue;
      const { arrived } = feed;
      context.input(...tapeInput(tape));
      // An agent that is ending takes no more inputs.
      if (feed.arrived === arrived) return;
    }
    // What stands before a fault is played first.
    if (source.failure !== undefined) await this.waitFor(() => feed.queue.isEmpty);
    if (isOver()) return;
    if (source.failure !== undefined || !skip.isDone) throw source.failure?.error ?? otherData;
    for (const warning of source.warnings()) context.warn(warning);
    context.input({ is: 'ended' } satisfies FeedInput);
  }

  /** False if the edge is turned off first. */
  private async waitFor(condition: () => boolean): Promise<boolean> {
    while (!this.closing && !condition()) await firstValueFrom(this.feed.demands);
    return !this.closing;
  }
}

/** A module for recorded data, whose reader is trusted to write only what is sane. */
export function historicalFeed(context: ModuleContext, open: () => FeedReader | Promise<FeedReader>): Module {
  return new HistoricalFeed(context, open);
}

import type { Subscription } from 'rxjs';
import type { Module, ModuleContext } from '../container/module.ts';
import { FeedModule } from './feed-module.ts';
import { type FeedInput, tapeInput } from './feed.ts';
import { type FeedWriter, TapeWriter } from './tape-writer.ts';

/** The connection of a live feed. */
export interface LiveSource {
  /** All of its symbols, if they are known. A request for none of them is refused. */
  readonly symbols?: readonly string[] | undefined;
  /** Called once for each symbol that is asked for. */
  watch(symbol: string): void;
  close(): void | Promise<void>;
}

/** Hands messages to the agent: `write` begins each one and writes its updates. */
export type Publish = (write: (writer: FeedWriter) => void) => void;

class LiveFeed extends FeedModule {
  private source: LiveSource | undefined;
  private watching: Subscription | undefined;

  constructor(
    context: ModuleContext,
    private readonly open: (publish: Publish) => LiveSource | Promise<LiveSource>,
  ) {
    super(context, 'live');
  }

  async connect(): Promise<void> {
    const writer = new TapeWriter();
    const publish: Publish = (write) => {
      write(writer);
      if (writer.messages > 0 && this.source !== undefined) this.context.input(...tapeInput(writer.take()));
    };
    const source = (this.source = await this.open(publish));
    const { symbols } = source;
    if (symbols !== undefined) this.context.input({ is: 'opened', kind: 'live', symbols } satisfies FeedInput);
    // What the books held before a restart is stale.
    const stale = [...this.feed.market.channels.values()].filter(({ book }) => book.volume() > 0);
    publish((feed) => {
      if (stale.length > 0) feed.begin(this.context.now());
      for (const { symbol } of stale) feed.clear(symbol);
    });

    const watched = new Set<string>();
    const watchNew = (): void => {
      if (this.source !== source) return;
      for (const symbol of this.feed.wanted) if (watched.size < watched.add(symbol).size) source.watch(symbol);
    };
    this.watching = this.feed.demands.subscribe(() => {
      if (this.feed.wanted.size > watched.size) this.context.effect(watchNew);
    });
    watchNew();
  }

  async disconnect(): Promise<void> {
    const { source } = this;
    this.source = undefined;
    this.watching?.unsubscribe();
    await source?.close();
  }
}

/** A module for live data, whose source is trusted to write only what is sane. */
export function liveFeed(context: ModuleContext, open: (publish: Publish) => LiveSource | Promise<LiveSource>): Module {
  return new LiveFeed(context, open);
}

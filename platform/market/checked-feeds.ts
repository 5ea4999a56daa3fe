// The feeds of the public API. What users' readers write is checked, which the built-in ones do for themselves.
import type { Module, ModuleContext } from '../container/module.ts';
import { CheckedWriter } from './checked-writer.ts';
import { type FeedReader, historicalFeed as uncheckedHistorical } from './historical-feed.ts';
import { liveFeed as uncheckedLive, type LiveSource, type Publish } from './live-feed.ts';

function checked(reader: FeedReader): FeedReader {
  let writer: CheckedWriter | undefined;
  const { firstTime, symbols, origin } = reader;
  return {
    firstTime,
    symbols,
    origin,
    get progress() {
      return reader.progress;
    },
    read: (target, wanted) => reader.read((writer ??= new CheckedWriter(target, 'inOrder')), wanted),
    close: () => reader.close?.(),
  };
}

/**
 * A market-data module for recorded data. It keeps the books, merges with other feeds in time order,
 * journals what `open`'s reader gives, and resumes after a crash.
 */
export function historicalFeed(context: ModuleContext, open: () => FeedReader | Promise<FeedReader>): Module {
  return uncheckedHistorical(context, async () => checked(await open()));
}

/** A market-data module for data that arrives as it happens. It keeps the books, and journals what is published. */
export function liveFeed(context: ModuleContext, open: (publish: Publish) => LiveSource | Promise<LiveSource>): Module {
  return uncheckedLive(context, (publish) =>
    open((write) => {
      try {
        publish((target) => write(new CheckedWriter(target, 'anyOrder')));
      } catch (error) {
        context.fail(error);
      }
    }),
  );
}

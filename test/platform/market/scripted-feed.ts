import { defineProvider } from '../../../platform/container/provider.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';

export type Step = [time: string, write: (writer: FeedWriter) => void];

/** `metc:mdata:scripted`, which plays these messages. A time with no date is on 2024-01-02. */
export const scriptedFeed = (steps: Step[]) =>
  defineProvider({
    urn: 'metc:mdata:scripted',
    description: 'for tests',
    create: (_, context) =>
      historicalFeed(context, () => ({
        read(writer) {
          for (const [time, write] of steps) {
            writer.begin(Date.parse(time.includes('T') ? `${time}Z` : `2024-01-02T${time}Z`));
            write(writer);
          }
          return false;
        },
      })),
  });

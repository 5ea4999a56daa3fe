import { defineProvider, type Provider } from '../platform/container/provider.ts';
import { historicalFeed } from '../platform/market/historical-feed.ts';
import { type FeedWriter, TapeWriter } from '../platform/market/tape-writer.ts';
import { describeError } from '../platform/model/errors.ts';
import { DEFAULT_START, DEFAULT_STEP_MS, type TestEvent, type TestTime, timeOf, writeEvent } from './events.ts';

export const EVENTS_FEED = 'metc:mdata:test:events';

/** A feed that plays these events, asked for or not, and then lets the clock run to `until`. */
export function eventsFeed(events: readonly TestEvent[], until: TestTime | undefined): Provider {
  const firstSymbol = events[0]?.symbol ?? 'none';
  const write = (writer: FeedWriter): boolean => {
    let last: number | undefined;
    events.forEach((event, index) => {
      try {
        const time = timeOf(event.time ?? (last === undefined ? DEFAULT_START : last + DEFAULT_STEP_MS));
        if (time < (last ?? time)) throw new Error('its time is before that of the event before it');
        writeEvent(writer, event, (last = time));
      } catch (error) {
        throw new Error(`events[${index}]: ${describeError(error)}`, { cause: error });
      }
    });
    if (last === undefined) {
      writer.begin((last = DEFAULT_START));
      writer.clear(firstSymbol);
    }
    if (until !== undefined && timeOf(until) < last) throw new Error('until is before the last event');
    if (until !== undefined) writer.begin(timeOf(until));
    return false;
  };
  // A mistake in the events is thrown here, before the strategy has seen any.
  write(new TapeWriter());
  return defineProvider({
    urn: 'metc:mdata:test',
    description: "a test's events",
    create(_, context) {
      const module = historicalFeed(context, () => ({ origin: 'the list of events', read: write }));
      module.feed!.ask([firstSymbol]);
      return module;
    },
  });
}

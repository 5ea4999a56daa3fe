import type { ModuleContext } from '../../../platform/container/module.ts';
import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { seededRandom, seedOf } from '../../../platform/kernel/random.ts';
import { wallTime } from '../../../platform/kernel/wall.ts';
import { type FeedReader, historicalFeed } from '../../../platform/market/historical-feed.ts';
import { liveFeed, type LiveSource, type Publish } from '../../../platform/market/live-feed.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import { OrderFlow } from './order-flow.ts';

/** 09:30 in New York on the first trading day of 2024. */
const FIRST_TIME = Date.UTC(2024, 0, 2, 14, 30);
const MESSAGES_PER_READ = 1024;
/** Enough for a new live book to have some depth at once. */
const OPENING_UPDATES = 40;

interface BogusOptions {
  readonly seed: number;
  readonly interval: number;
}

/** `events` messages for each symbol, whose flow is the same whichever others are wanted. */
function recordedFlow({ seed, interval }: BogusOptions, events: number): FeedReader {
  const random = seededRandom(seedOf(`${seed}`));
  let flows: OrderFlow[] | undefined;
  let time = FIRST_TIME;
  let steps = 0;
  return {
    firstTime: FIRST_TIME,
    get progress(): number {
      return steps / events;
    },
    read(writer: FeedWriter, wanted: ReadonlySet<string>): boolean {
      flows ??= [...wanted].map((symbol) => new OrderFlow(symbol, seed));
      for (const end = Math.min(events, steps + Math.ceil(MESSAGES_PER_READ / flows.length)); steps < end; steps++) {
        for (const flow of flows) {
          writer.begin(time);
          flow.step(writer);
        }
        time += Math.ceil(random() * 2 * interval);
      }
      return steps < events;
    },
  };
}

function liveFlow({ seed, interval }: BogusOptions, context: ModuleContext, publish: Publish): LiveSource {
  const flows: OrderFlow[] = [];
  const step = (stepping: readonly OrderFlow[]): void =>
    publish((writer) => {
      for (const flow of stepping) {
        writer.begin(Math.max(wallTime(), context.now()));
        flow.step(writer);
      }
    });
  const timer = setInterval(() => step(flows), interval);
  return {
    watch(symbol) {
      const flow = new OrderFlow(symbol, seed);
      flows.push(flow);
      step(Array.from({ length: OPENING_UPDATES }, () => flow));
    },
    close: () => clearInterval(timer),
  };
}

export const bogusFeed = defineProvider({
  urn: 'metc:mdata:bogus',
  description: 'a made-up order book for any symbol: live, or historical and finite if you give events',
  options: {
    seed: option.number({ integer: true }).default(0),
    events: option.number({ integer: true, min: 1 }).optional(),
    interval: option.number({ min: 1, max: 86_400_000 }).default(20),
  },
  instances: [{ name: 'single' }],
  create({ events, ...options }, context) {
    if (events === undefined) return liveFeed(context, (publish) => liveFlow(options, context, publish));
    return historicalFeed(context, () => recordedFlow(options, events));
  },
});

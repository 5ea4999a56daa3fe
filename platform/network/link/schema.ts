// What goes between agents. It needs zod, so only its types are imported other than lazily.
import { z } from 'zod';
import { MAX_SYMBOLS } from '../../market/request.ts';
import { FIELD_COUNTS, MESSAGE_HEAD_WORDS, Op, type Tape } from '../../market/tape.ts';
import { MAX_TIME } from '../../model/json.ts';
import type { MarketEvent } from '../../model/market.ts';
import type { Message } from '../../model/messages.ts';
import { faultIn, isTooDeep, MAX_NESTING, messageFault, name, symbol, time } from '../message-schema.ts';
import { RUN_ID } from '../subjects.ts';

const count = z.int().min(0);
const run = z.string().regex(RUN_ID);
const role = z.enum(['feed', 'broker', 'any']);
const message = z.custom<Message>((value) => messageFault(value, 'trading') === undefined);
const anyEvent = z.object({ type: z.string(), time, symbol: z.string() });
const marketEvent = z.custom<MarketEvent>((value) => anyEvent.safeParse(value).success);
const peer = z.object({ run, agent: name, isJournaled: z.boolean() });
/** An amount as `fixed + rate * price`. */
const linear = z.tuple([z.number(), z.number()]).readonly();

const held = z.object({
  symbol,
  quantity: z.number(),
  averagePrice: z.number(),
  settledPrice: z.number(),
  stockLike: z.boolean(),
  mult: z.number(),
  leverage: z.number(),
  margin: linear,
  commission: linear,
});

const is = <const Name extends string, Shape extends z.ZodRawShape>(kind: Name, shape: Shape) =>
  z.object({ is: z.literal(kind), ...shape });

const item = z.discriminatedUnion('is', [
  is('open', {
    peer,
    urn: name,
    role,
    /** The last message that it has had of this feed, on an earlier link. */
    after: z.object({ position: count, time }).optional(),
    /** Its clock, if that shows the time of historical data. */
    now: time.optional(),
  }),
  is('close', { reason: z.string(), isFault: z.boolean() }),
  is('unreadable', {}),

  is('ask', { symbols: z.array(symbol).max(MAX_SYMBOLS).readonly() }),
  is('opened', {
    kind: z.enum(['historical', 'live']),
    firstTime: time.optional(),
    symbols: z.array(z.string()).readonly().optional(),
    origin: z.string(),
    zone: z.string(),
  }),
  is('book', { position: count, skipped: count, lastPrices: z.array(z.tuple([z.string(), z.number()])) }),
  is('next', { time }),
  is('ended', {}),

  is('openAccount', { source: name }),
  is('addCash', { source: name, amount: z.number() }),
  is('account', {
    source: name,
    cash: z.number(),
    deposits: z.number(),
    fundShares: z.number(),
    shortCash: z.boolean(),
    held: z.array(held),
  }),
  is('available', { isAvailable: z.boolean(), isReal: z.boolean() }),

  is('flow', { key: count, request: z.string(), hasInput: z.boolean() }),
  is('message', {
    key: count.optional(),
    message,
    held: held.optional(),
    now: time.optional(),
    /** It is for a broker, and its time is the wall's, so that tells how long it has been on the way. */
    isLive: z.boolean().optional(),
  }),
  is('clock', { now: time, isFinal: z.boolean() }),
  is('complete', { key: count, error: z.string().optional() }),
  is('cancel', { key: count }),
]);

const head = z.object({
  link: name,
  first: count,
  items: z.array(z.unknown()).optional(),
  symbols: z.array(z.string()).readonly().optional(),
  /** Only a tape has these. */
  events: z.array(marketEvent).readonly().optional(),
});

const status = z.object({
  link: name,
  from: run,
  have: count,
  waiting: count,
  sent: count,
  /** Said in answer to a status, by a side that has no such link. */
  lacks: z.enum(['yet', 'anyMore']).optional(),
});

const findRequest = z.object({
  reference: z.string().max(512),
  role,
  isJournaled: z.boolean(),
  isImpatient: z.boolean(),
});
const findAnswer = z.object({
  peer,
  urn: name.optional(),
  error: z.string().optional(),
  isFinal: z.boolean().optional(),
});

export type Item = z.infer<typeof item>;
export type ItemOf<Kind extends Item['is']> = Extract<Item, { is: Kind }>;
export type Held = z.infer<typeof held>;
export type Peer = z.infer<typeof peer>;
export type FrameHead = z.infer<typeof head>;
export type Status = z.infer<typeof status>;
export type FindRequest = z.infer<typeof findRequest>;
export type FindAnswer = z.infer<typeof findAnswer>;

const guard =
  <Schema extends z.ZodType>(schema: Schema) =>
  (value: unknown): value is z.infer<Schema> =>
    faultIn(value, schema) === undefined;

export const isItem = (value: unknown): value is Item => guard(item)(value) && !isTooDeep(value, MAX_NESTING + 1);
export const isFrameHead = (value: unknown): value is FrameHead => guard(head)(value) && !isTooDeep(value.events);
export const isStatus = guard(status);
export const isFindRequest = guard(findRequest);
export const isFindAnswer = guard(findAnswer);

/** The operations that need a side, as bits. */
const SIDED = (1 << Op.add) | (1 << Op.level) | (1 << Op.quote);

/** How many messages a tape has; undefined if playing it would go wrong. */
export function countMessages({ words, symbols, events }: Tape): number | undefined {
  let messages = 0;
  for (let at = 0; at < words.length; messages++) {
    const end = at + words[at + 1];
    if (!(Math.abs(words[at]) <= MAX_TIME && end <= words.length)) return undefined;
    for (at += MESSAGE_HEAD_WORDS; at < end;) {
      const word = words[at++];
      const operation = word & 15;
      const side = (word >> 4) & 3;
      if (word !== (word & 0x7fffffff) || operation >= FIELD_COUNTS.length || word >> 6 >= symbols.length)
        return undefined;
      if (side === 3 || (side === 0 && SIDED & (1 << operation))) return undefined;
      if (operation === Op.event && events[words[at]] === undefined) return undefined;
      for (let field = 0; field < FIELD_COUNTS[operation]; field++, at++) {
        if (!Number.isFinite(words[at]) && !(operation === Op.execute && field === 1)) return undefined;
      }
    }
    if (at !== end) return undefined;
  }
  return messages;
}

import type { MarketEvent, Time } from '../model/market.ts';

/**
 * A run of feed messages, packed so that they go to the journal or to another agent as they are.
 * In `words`, a message is its time, its length in words, and its updates. An update is a head, then its fields.
 * The head is `operation | side << 4 | symbol << 6`, the symbol being an index into `symbols`.
 * Journals hold this format: add operations, and change none.
 */
export interface Tape {
  readonly words: Float64Array;
  readonly symbols: readonly string[];
  /** The events that have no packed form. */
  readonly events: readonly MarketEvent[];
}

/** Each operation, with the fields that follow its head. */
export const Op = {
  /** id, price, size */
  add: 0,
  /** id, size taken off */
  reduce: 1,
  /** id */
  remove: 2,
  /** id, price (NaN: the order's), size. The side is the resting order's. */
  execute: 3,
  /** id, new id, price, size */
  replace: 4,
  /** price, the level's whole size */
  level: 5,
  /** price, size: all that the side holds from now on */
  quote: 6,
  /** no fields */
  clear: 7,
  /** price, size. The side is the taker's. */
  trade: 8,
  /** price, size: a trade against an order that was never in the book */
  hiddenTrade: 9,
  /** price, size: an auction */
  cross: 10,
  /** open, high, low, close, volume */
  bar: 11,
  /** an index into `events` */
  event: 12,
} as const;

export const FIELD_COUNTS: readonly number[] = [3, 2, 1, 3, 4, 2, 2, 0, 2, 2, 2, 5, 1];
export const MESSAGE_HEAD_WORDS = 2;
export const SIDES = [undefined, 'buy', 'sell'] as const;

export function bytesOf({ words }: Pick<Tape, 'words'>): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}

export function wordsOf(bytes: Uint8Array): Float64Array {
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  return new Float64Array(aligned.buffer, aligned.byteOffset, aligned.byteLength / 8);
}

/** Passes over up to `count` messages. Gives what is left, how many it passed, and the last one's time. */
export function skipMessages(tape: Tape, count: number): { rest: Tape; skipped: number; lastTime: Time } {
  const { words } = tape;
  let offset = 0;
  let last = -1;
  let skipped = 0;
  for (; skipped < count && offset < words.length; skipped++) {
    last = offset;
    offset += words[offset + 1] | 0;
  }
  return { rest: { ...tape, words: words.subarray(offset) }, skipped, lastTime: last < 0 ? NaN : words[last] };
}

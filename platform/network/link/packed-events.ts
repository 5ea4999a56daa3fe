import { MAX_TIME } from '../../model/json.ts';
import type { Bid, Time } from '../../model/market.ts';
import type { Message } from '../../model/messages.ts';
import type { ItemOf } from './schema.ts';

/**
 * The quotes and trades of flows go as numbers, which takes a fraction of JSON's time.
 * Each is its kind, its symbol's index, time, price, size, id, and the item's key and `now`. NaN is what it lacks.
 */
export const EVENT_WORDS = 8;
const ACTIONS: readonly unknown[] = ['add', 'change', 'delete'];
const TAKERS: readonly unknown[] = [undefined, 'buy', 'sell'];
/** A kind is three times the type's index, plus that of the action or the taker. */
const TYPES: readonly unknown[] = ['bid', 'ask', 'trade'];
const TRADE = 2;
const INITIAL_EVENTS = 16;

export interface PackedEvents {
  readonly words: Float64Array;
  readonly symbols: readonly string[];
}

/** -1 for a message that would not come out the same. */
export function kindOf(message: Message): number {
  const type = TYPES.indexOf(message.type);
  if (type < 0) return -1;
  const { time, symbol, price, size, action, id, side } = message as Bid & { side?: unknown };
  const detail = type === TRADE ? TAKERS.indexOf(side) : ACTIONS.indexOf(action);
  if (detail < 0 || typeof symbol !== 'string' || !Number.isFinite(price) || !Number.isFinite(size)) return -1;
  if (typeof time !== 'number' || !(Math.abs(time) <= MAX_TIME) || !(id === undefined || Number.isFinite(id)))
    return -1;
  let fields = 0;
  for (const _ in message) fields++;
  const expected = type === TRADE ? 5 + Number('side' in message) : 6 + Number('id' in message);
  return fields === expected ? 3 * type + detail : -1;
}

export class EventPacker {
  count = 0;
  private words = new Float64Array(INITIAL_EVENTS * EVENT_WORDS);
  private readonly symbols = new Map<string, number>();

  add(kind: number, { symbol, time, price, size, id = NaN }: Bid, key = NaN, now: Time = NaN): void {
    const at = this.count++ * EVENT_WORDS;
    if (at === this.words.length) this.grow();
    const { words, symbols } = this;
    words[at] = kind;
    words[at + 1] = symbols.get(symbol) ?? symbols.set(symbol, symbols.size).size - 1;
    words[at + 2] = time;
    words[at + 3] = price;
    words[at + 4] = size;
    words[at + 5] = id;
    words[at + 6] = key;
    words[at + 7] = now;
  }

  /** The words are good only until the next `add`. */
  take(): PackedEvents {
    const packed = { words: this.words.subarray(0, this.count * EVENT_WORDS), symbols: [...this.symbols.keys()] };
    this.count = 0;
    this.symbols.clear();
    return packed;
  }

  private grow(): void {
    const words = new Float64Array(this.words.length * 2);
    words.set(this.words);
    this.words = words;
  }
}

export function areWellFormed({ words, symbols }: PackedEvents): boolean {
  for (let at = 0; at < words.length; at += EVENT_WORDS) {
    const isKnown =
      Number.isInteger(words[at]) && TYPES[Math.floor(words[at] / 3)] && symbols[words[at + 1]] !== undefined;
    const hasTimes = Math.abs(words[at + 2]) <= MAX_TIME && !(Math.abs(words[at + 7]) > MAX_TIME);
    if (!isKnown || !hasTimes || !Number.isFinite(words[at + 3]) || !Number.isFinite(words[at + 4])) return false;
  }
  return words.length % EVENT_WORDS === 0;
}

const given = (word: number): number | undefined => (Number.isNaN(word) ? undefined : word);

/** The event that begins at the word `at`. */
export function unpack({ words, symbols }: PackedEvents, at: number): ItemOf<'message'> {
  const kind = words[at];
  const type = TYPES[(kind / 3) | 0];
  const symbol = symbols[words[at + 1]];
  const time = words[at + 2];
  const price = words[at + 3];
  const size = words[at + 4];
  const message =
    type === 'trade'
      ? { type, time, symbol, price, size, side: TAKERS[kind % 3] }
      : { type, time, symbol, price, size, action: ACTIONS[kind % 3], id: given(words[at + 5]) };
  return { is: 'message', key: given(words[at + 6]), message: message as Message, now: given(words[at + 7]) };
}

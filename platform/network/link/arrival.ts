import { bytesOf, skipMessages, wordsOf } from '../../market/tape.ts';
import { partsOfFrame } from './frame.ts';
import { type LinkInput, type Links, MAX_LINKS } from './links.ts';
import { areWellFormed, EVENT_WORDS } from './packed-events.ts';
import type * as Schema from './schema.ts';

export type Checks = Omit<typeof Schema, 'default'>;

export interface Arrival {
  /** What the frame holds that is next on its link; nothing if it is a repeat, or comes after a gap. */
  readonly input?: LinkInput;
  readonly bytes?: Uint8Array;
  /** How many things in it had to be skipped. */
  readonly malformed: number;
}

const MALFORMED: Arrival = { malformed: 1 };
const NOTHING_NEW: Arrival = { malformed: 0 };
/** Takes the place of an item that cannot be read, so that those after it keep their numbers. */
const UNREADABLE: Schema.Item = { is: 'unreadable' };

/** Checks a frame from the inbox, and makes the input for it. */
export function readFrame(frame: Uint8Array, position: number, links: Links, checks: Checks): Arrival {
  const { head, words: bytes } = partsOfFrame(frame);
  if (!checks.isFrameHead(head)) return MALFORMED;
  const { link, first, symbols = [], events } = head;
  const known = links.byId.get(link);
  const had = (known?.received ?? 0) - first;
  if (had < 0 || links.hasEnded(link)) return NOTHING_NEW;

  if (head.items !== undefined) {
    const items = head.items.slice(had).map((item) => (checks.isItem(item) ? item : UNREADABLE));
    if (known === undefined && (items[0]?.is !== 'open' || links.byId.size >= MAX_LINKS)) return MALFORMED;
    const malformed = items.filter((item) => item === UNREADABLE).length;
    return items.length === 0 ? NOTHING_NEW : { input: { is: 'items', link, position, items }, malformed };
  }
  if (known === undefined) return MALFORMED;
  const words = wordsOf(bytes);
  if (events === undefined) {
    if (!areWellFormed({ words, symbols })) return MALFORMED;
    const rest = bytesOf({ words: words.subarray(had * EVENT_WORDS) });
    return rest.length === 0
      ? NOTHING_NEW
      : { input: { is: 'events', link, position, symbols }, bytes: rest, malformed: 0 };
  }
  const tape = { words, symbols, events };
  const count = checks.countMessages(tape);
  if (count === undefined) return MALFORMED;
  if (count <= had) return NOTHING_NEW;
  const input: LinkInput = { is: 'tape', link, position, count: count - had, symbols, events };
  return { input, bytes: bytesOf(skipMessages(tape, had).rest), malformed: 0 };
}

import { bytesOf, type Tape } from '../../market/tape.ts';
import { objectIn } from '../nats.ts';

/** The items or feed messages of a link from number `first` up to `end`. */
export interface Frame {
  readonly first: number;
  readonly end: number;
  /** A line of JSON; then, for feed messages, the words of their tape. */
  readonly bytes: Uint8Array;
}

const NEWLINE = 10;
const WORD_BYTES = 8;

/** `items` are JSON already. */
export function itemsFrame(link: string, first: number, items: readonly string[]): Uint8Array {
  return Buffer.from(`{"link":${JSON.stringify(link)},"first":${first},"items":[${items.join(',')}]}\n`);
}

export function tapeFrame(link: string, first: number, tape: Tape): Uint8Array {
  const head = JSON.stringify({ link, first, symbols: tape.symbols, events: tape.events });
  // Spaces let the words be read in place.
  const padding = ' '.repeat(WORD_BYTES - 1 - (Buffer.byteLength(head) % WORD_BYTES));
  return Buffer.concat([Buffer.from(`${head}${padding}\n`), bytesOf(tape)]);
}

/** The head is unchecked, and undefined if the bytes are no frame at all. */
export function partsOfFrame(bytes: Uint8Array): { head: unknown; words: Uint8Array } {
  const end = bytes.indexOf(NEWLINE) + 1;
  const words = bytes.subarray(end);
  return { head: words.length % WORD_BYTES === 0 ? objectIn({ data: bytes.subarray(0, end) }) : undefined, words };
}

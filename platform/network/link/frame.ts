import { bytesOf } from '../../market/tape.ts';
import { objectIn } from '../nats.ts';
import type { FrameHead } from './schema.ts';

/** The items or feed messages of a link from number `first` up to `end`. */
export interface Frame {
  readonly first: number;
  readonly end: number;
  /** A line of JSON; then the words of a tape, or of packed events. */
  readonly bytes: Uint8Array;
}

const NEWLINE = 10;
const WORD_BYTES = 8;

/** `items` are JSON already. */
export function itemsFrame(link: string, first: number, items: readonly string[]): Uint8Array {
  return Buffer.from(`{"link":${JSON.stringify(link)},"first":${first},"items":[${items.join(',')}]}\n`);
}

export function wordsFrame(head: FrameHead, words: Float64Array): Uint8Array {
  const json = JSON.stringify(head);
  // Spaces let the words be read in place.
  const padding = ' '.repeat(WORD_BYTES - 1 - (Buffer.byteLength(json) % WORD_BYTES));
  return Buffer.concat([Buffer.from(`${json}${padding}\n`), bytesOf({ words })]);
}

/** The head is unchecked, and undefined if the bytes are no frame at all. */
export function partsOfFrame(bytes: Uint8Array): { head: unknown; words: Uint8Array } {
  const end = bytes.indexOf(NEWLINE) + 1;
  const words = bytes.subarray(end);
  return { head: words.length % WORD_BYTES === 0 ? objectIn({ data: bytes.subarray(0, end) }) : undefined, words };
}

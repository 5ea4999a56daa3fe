import type { Time } from '../model/market.ts';
import { FIELD_COUNTS, MESSAGE_HEAD_WORDS, skipMessages, type Tape } from './tape.ts';

/** Takes what a feed has been given already out of data that is read again from its beginning. */
export interface Skip {
  readonly isDone: boolean;
  /** What is new in a tape; undefined if the data is not what it was. */
  restOf(tape: Tape): Tape | undefined;
}

/** For data that is always the same messages: skips the first `count`, the last of which has to be at `lastTime`. */
export function skipFirst(count: number, lastTime: Time): Skip {
  let left = count;
  return {
    get isDone() {
      return left === 0;
    },
    restOf(tape) {
      const step = skipMessages(tape, left);
      left -= step.skipped;
      return left === 0 && step.lastTime !== lastTime ? undefined : step.rest;
    },
  };
}

interface Tally {
  updates: number;
  /** The sum of their times, modulo 2^32. */
  checksum: number;
}

function count(tally: Tally, time: Time, sign: number): void {
  tally.updates += sign;
  tally.checksum = (tally.checksum + sign * (time | 0)) | 0;
}

/** For data whose messages depend on the symbols wanted: how many updates of each symbol have arrived. */
export class Arrivals {
  private readonly tallies = new Map<string, Tally>();

  /** A `sign` of -1 takes the tape back. */
  note({ words, symbols }: Tape, sign: 1 | -1): void {
    for (const symbol of symbols) if (!this.tallies.has(symbol)) this.tallies.set(symbol, { updates: 0, checksum: 0 });
    const tallies = symbols.map((symbol) => this.tallies.get(symbol)!);
    for (let start = 0, end; start < words.length; start = end) {
      end = start + words[start + 1];
      for (let at = start + MESSAGE_HEAD_WORDS; at < end; at += 1 + FIELD_COUNTS[words[at] & 15])
        count(tallies[words[at] >> 6], words[start], sign);
    }
  }

  skip(): Skip {
    const left = new Map<string, Tally>();
    for (const [symbol, tally] of this.tallies) if (tally.updates > 0) left.set(symbol, { ...tally });
    return {
      get isDone() {
        return left.size === 0;
      },
      restOf: (tape) => without(tape, left),
    };
  }
}

/** Drops updates and counts them off `left`, from which a symbol goes when it has none left. */
function without(tape: Tape, left: Map<string, Tally>): Tape | undefined {
  const { words, symbols } = tape;
  const kept = new Float64Array(words.length);
  let length = 0;
  for (let start = 0, end; start < words.length; start = end) {
    end = start + words[start + 1];
    let to = length + MESSAGE_HEAD_WORDS;
    for (let at = start + MESSAGE_HEAD_WORDS, next; at < end; at = next) {
      next = at + 1 + FIELD_COUNTS[words[at] & 15];
      const symbol = symbols[words[at] >> 6];
      const tally = left.get(symbol);
      if (tally === undefined) for (let from = at; from < next; from++) kept[to++] = words[from];
      else count(tally, words[start], -1);
      if (tally?.updates !== 0) continue;
      if (tally.checksum !== 0) return undefined;
      left.delete(symbol);
    }
    if (to === length + MESSAGE_HEAD_WORDS) continue;
    kept[length] = words[start];
    kept[length + 1] = to - length;
    length = to;
  }
  return { ...tape, words: kept.subarray(0, length) };
}

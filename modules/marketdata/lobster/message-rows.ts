import { POWERS_OF_TEN } from '../../../platform/files/cell-rows.ts';
import { CR, LF } from '../../../platform/files/line-source.ts';
import { NumberRows } from '../../../platform/files/number-rows.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Time } from '../../../platform/model/market.ts';
import { Kind, PRICE_SCALE } from './format.ts';

// The bytes, less that of "0", as the digit loops leave them.
const ZERO = 0x30;
const COMMA = 0x2c - ZERO;
const MINUS = 0x2d - ZERO;
const DOT = 0x2e - ZERO;
/** A 32-bit integer holds any number of this many digits, and a double one of the second. */
const INT_DIGITS = 9;
const ID_DIGITS = 15;

/** The rows of a `message` file. Reading them is much of a replay's work, so the usual row has a scanner of its own. */
export class MessageRows extends NumberRows {
  lastSeconds = 0;

  /**
   * Writes rows for as long as each is an add, a cancel or a visible execution, in time order, that is written just as
   * LOBSTER writes it. It stops before any other row, which `next` then reads, and judges nothing.
   */
  writeUsualRows(writer: FeedWriter, symbol: string, midnight: Time): void {
    const { block } = this;
    let { position, line, lastSeconds } = this;
    for (let at = position, byte = 0; at < block.length; position = at, line++) {
      let start = at;
      let whole = 0;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) whole = (whole * 10 + byte) | 0;
      if (byte !== DOT || at - start < 2 || at - start > 6 || whole >= 86_400) break;
      start = at;
      let fraction = 0;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) fraction = (fraction * 10 + byte) | 0;
      if (byte !== COMMA || at - start > INT_DIGITS + 1) break;
      const scale = POWERS_OF_TEN[at - 1 - start];
      const seconds = (whole * scale + fraction) / scale;
      const kind = block[at++] - ZERO;
      if (seconds < lastSeconds || kind < Kind.add || kind > Kind.execute || block[at++] - ZERO !== COMMA) break;

      start = at;
      let id = 0;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) id = id * 10 + byte;
      if (byte !== COMMA || at - start < 2 || at - start > ID_DIGITS + 1) break;
      start = at;
      let size = 0;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) size = (size * 10 + byte) | 0;
      if (byte !== COMMA || size === 0 || at - start > INT_DIGITS + 1) break;
      start = at;
      let price = 0;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) price = (price * 10 + byte) | 0;
      if (byte !== COMMA || price === 0 || at - start > INT_DIGITS + 1) break;
      const isSell = block[at] - ZERO === MINUS;
      if (isSell) at++;
      if (block[at++] - ZERO !== 1) break;
      if (block[at] === CR) at++;
      if (block[at++] !== LF) break;

      lastSeconds = seconds;
      writer.begin(midnight + seconds * 1000);
      if (kind === Kind.add) writer.add(symbol, isSell ? 'sell' : 'buy', id, price / PRICE_SCALE, size);
      else if (kind === Kind.remove) writer.remove(symbol, id);
      else if (kind === Kind.reduce) writer.reduce(symbol, id, size);
      else writer.execute(symbol, isSell ? 'sell' : 'buy', id, price / PRICE_SCALE, size);
    }
    this.position = position;
    this.line = line;
    this.lastSeconds = lastSeconds;
  }
}

import { CR, LF } from '../../../platform/files/line-source.ts';
import { decodeText } from '../../../platform/files/text.ts';
import { exact } from '../../../platform/model/decimal.ts';
import { type DateOrder, dayOf, HOUR_MS, isInRange } from '../../../platform/spelling/dates.ts';
import { type Layout, numberColumns } from './layout.ts';
import { OFFSET, type Row, WRITTEN } from './row.ts';
import { EPOCH_DUST_MS, unitsPerMs } from './time-columns.ts';

const SPACE = 0x20;
const QUOTE = 0x22;
const PLUS = 0x2b;
const MINUS = 0x2d;
const DOT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const COLON = 0x3a;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;

/** What a column holds. */
const NUMBER = 0;
const IGNORED = 1;
const DATE = 2;
const CLOCK = 3;
const EPOCH = 4;
const SYMBOL = 5;

/** In place of a position: the row is not a plain one. */
export const NOT_PLAIN = -1;
/** With up to 15 digits, digits / 10^n is the double nearest to the decimal. */
const MAX_EXACT_DIGITS = 15;
const MAX_DIGITS = 22;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** Counts before 1973 or after 2199 may be in another unit, which the reader of any row looks into. */
const [MIN_EPOCH_MS, MAX_EPOCH_MS] = [1e11, 7e12];

/** Two digits as a number; negative if they are not digits. */
function twoDigits(block: Uint8Array, at: number): number {
  const tens = block[at] - ZERO;
  const ones = block[at + 1] - ZERO;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : -1;
}

/** Passes over `.0` or `.000`. */
function afterZeroFraction(block: Uint8Array, start: number): number {
  if (block[start] !== DOT || block[start + 1] !== ZERO) return start;
  let at = start + 2;
  while (block[at] === ZERO) at++;
  return at;
}

/**
 * Reads the rows that programs write, in a byte loop that makes no strings. It only ever declines a row:
 * what it takes, the reader of any row would read alike.
 */
export class PlainRow {
  private readonly roles: Uint8Array;
  private readonly separator: number;
  private readonly decimalMark: number;
  private readonly unitsPerMs: number;
  private readonly symbols = new Map<number, { bytes: Uint8Array; text: string }>();
  /** The last date, as the number YYYYMMDD and as a time. */
  private dateKey = -1;
  private day = NaN;

  constructor(
    private readonly layout: Layout,
    private readonly order: DateOrder,
    private readonly row: Row,
  ) {
    const { time, symbol, prices, width } = layout;
    this.separator = layout.separator.charCodeAt(0);
    this.decimalMark = layout.decimalMark.charCodeAt(0);
    this.unitsPerMs = unitsPerMs(time.form);
    this.roles = new Uint8Array(width).fill(IGNORED);
    for (const column of prices.flatMap(numberColumns)) this.roles[column] = NUMBER;
    if (symbol >= 0) this.roles[symbol] = SYMBOL;
    if (time.clock >= 0) this.roles[time.clock] = CLOCK;
    this.roles[time.date] = time.form === 'text' ? DATE : EPOCH;
  }

  /** Fills the row from the line that starts at `start`. Returns where the next begins, or NOT_PLAIN. */
  read(block: Uint8Array, start: number): number {
    const { roles, separator, decimalMark } = this;
    const { numbers, time } = this.row;
    const last = roles.length - 1;
    time[WRITTEN] = 0;
    time[OFFSET] = NaN;
    for (let column = 0, at = start; ; column++) {
      const role = roles[column];
      let byte = block[at];
      const isQuoted = byte === QUOTE;
      if (isQuoted) byte = block[++at];
      if (role === NUMBER) {
        const isNegative = byte === MINUS;
        if (isNegative) byte = block[++at];
        const first = at;
        let value = 0;
        for (; (byte - ZERO) >>> 0 < 10; byte = block[++at]) value = value * 10 + (byte - ZERO);
        let digits = at - first;
        let decimals = 0;
        if (byte === decimalMark && (isQuoted || byte !== separator)) {
          const point = ++at;
          for (byte = block[at]; (byte - ZERO) >>> 0 < 10; byte = block[++at]) value = value * 10 + (byte - ZERO);
          digits += decimals = at - point;
        }
        if (digits === 0 || digits > MAX_DIGITS || digits - decimals > MAX_EXACT_DIGITS) return NOT_PLAIN;
        value /= POWERS_OF_TEN[decimals];
        if (decimals > 8 || digits > MAX_EXACT_DIGITS) value = exact(value);
        numbers[column] = isNegative ? 0 - value : value;
      } else {
        if (role === DATE) at = this.readDate(block, at);
        else if (role === CLOCK) at = this.readClock(block, at, this.layout.time.clockDigits);
        else if (role === EPOCH) at = this.readEpoch(block, at);
        else {
          const first = at;
          for (
            const end = isQuoted ? QUOTE : separator;
            byte !== end && byte !== LF && byte !== CR;
            byte = block[++at]
          ) {
            if (byte === QUOTE) return NOT_PLAIN;
          }
          if (role === SYMBOL && !this.readSymbol(block, first, at)) return NOT_PLAIN;
        }
        if (at === NOT_PLAIN) return NOT_PLAIN;
        byte = block[at];
      }
      if (isQuoted) {
        if (byte !== QUOTE) return NOT_PLAIN;
        byte = block[++at];
      }
      if (column === last) {
        while (byte === separator || byte === CR) byte = block[++at];
        return byte === LF ? at + 1 : NOT_PLAIN;
      }
      if (byte !== separator) return NOT_PLAIN;
      if (block[++at] === SPACE) at++;
    }
  }

  /** `2024-03-04`, `20240304` or `03/04/2024`, and the time of day if one follows. */
  private readDate(block: Uint8Array, start: number): number {
    const first = twoDigits(block, start);
    const second = twoDigits(block, start + 2);
    let at = start + 10;
    let year: number, month: number, day: number;
    if (second >= 0) {
      const mark = block[start + 4];
      const isCompact = mark >= ZERO;
      if (isCompact) at = start + 8;
      else if (mark < MINUS || block[start + 7] !== mark) return NOT_PLAIN;
      year = first * 100 + second;
      month = twoDigits(block, isCompact ? start + 4 : start + 5);
      day = twoDigits(block, at - 2);
    } else {
      const mark = block[start + 2];
      const years = twoDigits(block, start + 8);
      if (mark < MINUS || mark > SLASH || block[start + 5] !== mark || years < 0 || this.order === 'ymd')
        return NOT_PLAIN;
      const middle = twoDigits(block, start + 3);
      year = twoDigits(block, start + 6) * 100 + years;
      month = this.order === 'dmy' ? middle : first;
      day = this.order === 'dmy' ? first : middle;
    }
    if ((first | month | day) < 0) return NOT_PLAIN;
    const key = year * 10_000 + month * 100 + day;
    if (key !== this.dateKey) {
      const time = dayOf(year, month, day);
      if (!isInRange(time)) return NOT_PLAIN;
      this.dateKey = key;
      this.day = time;
    }
    this.row.time[WRITTEN] += this.day;
    const byte = block[at];
    const hasClock = byte === LETTER_T || (byte === SPACE && this.separator !== SPACE);
    return hasClock && this.layout.time.clock < 0 ? this.readClock(block, at + 1, 0) : at;
  }

  /** `09:30`, `09:30:00.000` or `093000`, and the zone if one follows. Without colons it has `digits`, unless that is 0. */
  private readClock(block: Uint8Array, start: number, digits: number): number {
    const hasColons = block[start + 2] === COLON;
    const step = hasColons ? 3 : 2;
    const hours = twoDigits(block, start);
    const minutes = twoDigits(block, start + step);
    let at = start + step + 2;
    let seconds = 0;
    if (hasColons ? block[at] === COLON : digits !== 4) {
      seconds = twoDigits(block, (at += step) - 2);
      at = afterZeroFraction(block, at);
    }
    if (hours >>> 0 > 23 || minutes >>> 0 > 59 || seconds >>> 0 > 59) return NOT_PLAIN;
    const { time } = this.row;
    time[WRITTEN] += ((hours * 60 + minutes) * 60 + seconds) * 1000;
    const byte = block[at];
    if (byte === LETTER_Z) {
      time[OFFSET] = 0;
      return at + 1;
    }
    if (byte !== PLUS && byte !== MINUS) return at;
    const offsetHours = twoDigits(block, at + 1);
    const offsetMinutes = twoDigits(block, at + 4);
    if (offsetHours >>> 0 > 14 || block[at + 3] !== COLON || offsetMinutes >>> 0 > 59) return NOT_PLAIN;
    time[OFFSET] = (byte === PLUS ? 1 : -1) * (offsetHours * HOUR_MS + offsetMinutes * 60_000);
    return at + 6;
  }

  private readEpoch(block: Uint8Array, start: number): number {
    let at = start;
    let count = 0;
    for (let digit; (digit = block[at] - ZERO) >>> 0 < 10; at++) count = count * 10 + digit;
    at = afterZeroFraction(block, at);
    const ms = count / this.unitsPerMs;
    const whole = Math.round(ms);
    if (!(ms >= MIN_EPOCH_MS && ms < MAX_EPOCH_MS && Math.abs(ms - whole) < EPOCH_DUST_MS)) return NOT_PLAIN;
    this.row.time[WRITTEN] = whole;
    this.row.time[OFFSET] = 0;
    return at;
  }

  private readSymbol(block: Uint8Array, start: number, end: number): boolean {
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + block[at]) & 0x3fffffff;
    let known = this.symbols.get(hash);
    if (known === undefined) {
      const bytes = Uint8Array.from(block.subarray(start, end));
      known = { bytes, text: decodeText(bytes) };
      if (!/^[\p{L}\p{N}^]([ -~\p{L}]*[\p{L}\p{N}])?$/u.test(known.text)) return false;
      this.symbols.set(hash, known);
    }
    if (known.bytes.length !== end - start) return false;
    for (let at = start; at < end; at++) if (block[at] !== known.bytes[at - start]) return false;
    this.row.symbol = known.text;
    return true;
  }
}

import { DAY_MS, type Zone } from '../../../platform/files/zones.ts';
import { exact } from '../../../platform/model/decimal.ts';
import { plain } from '../../../platform/text/format.ts';
import type { PriceColumns } from './price-columns.ts';
import { OFFSET, type Row, WRITTEN } from './row.ts';

/** Bars are packed as: time, open, high, low, close, volume, and the time as it was written. */
export const BAR_WORDS = 7;
export const WRITTEN_WORD = 6;

/** What the rows of a file have shown so far. */
export class Findings {
  bars = 0;
  withoutPrices = 0;
  firstWithoutPrices = 0;
  repeated = 0;
  /** Bars whose open or close is above their high or below their low. */
  outOfRange = 0;
  firstOutOfRange = 0;
  smallestGapMs = Infinity;
  hasOffsets = false;
  allAtWrittenMidnight = true;
  allAtZoneMidnight = true;
}

const shown = (written: number): string =>
  new Date(written)
    .toISOString()
    .replace(/(T00:00)?(:00)?(\.000)?Z$/, '')
    .replace('T', ' ');

/** Checks and gathers one symbol's bars, in the order of the file. */
export class Series {
  /** 1 if the file runs oldest first, -1 if newest first, 0 until its second bar. */
  direction = 0;
  private words = new Float64Array(16 * BAR_WORDS);
  /** Where the bars that wait begin and end. The one before them is kept, to compare the next with. */
  private start = 0;
  private end = 0;
  private lastLine = 0;

  constructor(
    readonly symbol: string,
    private readonly columns: PriceColumns,
    private readonly zone: Zone,
    private readonly adjusts: boolean,
    private readonly findings: Findings,
  ) {}

  /** How many bars wait to be taken. */
  get waiting(): number {
    return (this.end - this.start) / BAR_WORDS;
  }

  add(row: Row): void {
    if (this.end === this.words.length) this.makeRoom();
    const { columns, findings, words, end } = this;
    const { numbers } = row;
    const open = numbers[columns.open];
    const high = numbers[columns.high];
    const low = numbers[columns.low];
    const close = numbers[columns.close];
    const volume = columns.volume < 0 ? 0 : numbers[columns.volume] || 0;
    const isSound = low <= open && open <= high && low <= close && close <= high && high !== 0 && volume >= 0;
    if (!isSound && !this.isUsable(row)) return;

    const written = row.time[WRITTEN];
    const offsetMs = row.time[OFFSET];
    words[end + 1] = open;
    words[end + 2] = high;
    words[end + 3] = low;
    words[end + 4] = close;
    words[end + 5] = volume;
    words[end + WRITTEN_WORD] = written;
    if (!Number.isNaN(offsetMs)) words[end] = written - offsetMs;
    else if (this.zone.isUtc) words[end] = written;
    else this.placeInZone();
    if (this.adjusts && !this.adjust(row)) return;
    if (end > 0) {
      const gapMs = (words[end] - words[end - BAR_WORDS]) * this.direction;
      if (gapMs > 0) findings.smallestGapMs = Math.min(findings.smallestGapMs, gapMs);
      else if (!this.takesTurn(row)) return;
    }
    if (findings.allAtWrittenMidnight || findings.allAtZoneMidnight) this.noteTimeOfDay(row);
    this.end += BAR_WORDS;
    this.lastLine = row.line;
    findings.bars++;
  }

  /** The bars that have come since the last call. They are good until the next is added, and must not be changed. */
  take(): Float64Array {
    const taken = this.words.subarray(this.start, this.end);
    this.start = this.end;
    return taken;
  }

  private isUsable(row: Row): boolean {
    const { columns, findings } = this;
    const prices = [columns.open, columns.high, columns.low, columns.close].map((column) => row.numbers[column]);
    const [open, high, low, close] = prices;
    const isOutOfRange = Math.max(open, close) > high || Math.min(open, close) < low;
    // Vendors write 0 for a price that they lack, and an order must not fill at that.
    const lacksPrice = isOutOfRange ? prices.includes(0) && high >= low : high === 0 && low === 0;
    if (prices.some(Number.isNaN) || lacksPrice) return this.skip(row);
    if (high < low) throw row.error(`the high, ${plain(high)}, is below the low, ${plain(low)}`);
    if (row.numbers[columns.volume] < 0)
      throw row.error(`the volume, ${plain(row.numbers[columns.volume])}, is negative`);
    if (isOutOfRange && findings.outOfRange++ === 0) findings.firstOutOfRange = row.line;
    return true;
  }

  private skip(row: Row): false {
    if (this.findings.withoutPrices++ === 0) this.findings.firstWithoutPrices = row.line;
    return false;
  }

  /** In the hour that the clocks show twice, the pass is the one that keeps the rows in order. */
  private placeInZone(): void {
    const { words, end, zone } = this;
    const written = words[end + WRITTEN_WORD];
    const previous = end > 0 ? words[end - BAR_WORDS] : -Infinity;
    if (this.direction >= 0) words[end] = zone.toTime(written, previous);
    else {
      const secondPass = zone.toTime(written, Infinity);
      words[end] = secondPass < previous ? secondPass : zone.toTime(written);
    }
  }

  private adjust(row: Row): boolean {
    const { words, end } = this;
    const factor = row.numbers[this.columns.adjClose] / words[end + 4];
    if (Number.isNaN(row.numbers[this.columns.adjClose])) return this.skip(row);
    if (!(factor > 0 && factor < Infinity))
      throw row.error('to adjust a bar, its close and adjusted close have to be above 0');
    for (let at = end + 1; at <= end + 4; at++) words[at] = exact(words[at] * factor);
    return true;
  }

  /** For a bar that does not go on in the known direction: the second, a repeated one, or one out of order. */
  private takesTurn(row: Row): boolean {
    const { words, end, findings, lastLine } = this;
    const last = end - BAR_WORDS;
    const gapMs = words[end] - words[last];
    if (gapMs !== 0 && this.direction === 0) {
      this.direction = Math.sign(gapMs);
      findings.smallestGapMs = Math.min(findings.smallestGapMs, Math.abs(gapMs));
      return true;
    }
    const time = shown(words[end + WRITTEN_WORD]);
    if (gapMs !== 0) {
      const order = this.direction > 0 ? 'oldest' : 'newest';
      const other = `${shown(words[last + WRITTEN_WORD])} on line ${lastLine}`;
      throw row.error(`the times are out of order: ${time} follows ${other}, but the rows above run ${order} first`);
    }
    if (words.subarray(last, end).some((word, at) => word !== words[end + at])) {
      throw row.error(`there are two different bars for ${time}; the other is on line ${lastLine}`);
    }
    findings.repeated++;
    return false;
  }

  private noteTimeOfDay(row: Row): void {
    const { words, end, findings } = this;
    findings.hasOffsets = !Number.isNaN(row.time[OFFSET]);
    findings.allAtWrittenMidnight &&= words[end + WRITTEN_WORD] % DAY_MS === 0;
    findings.allAtZoneMidnight &&= this.zone.toLocal(words[end]) % DAY_MS === 0;
  }

  private makeRoom(): void {
    const from = Math.max(0, this.start - BAR_WORDS);
    const kept = this.words.subarray(from);
    if (kept.length * 2 > this.words.length) this.words = new Float64Array(this.words.length * 2);
    this.words.set(kept);
    this.start -= from;
    this.end -= from;
  }
}

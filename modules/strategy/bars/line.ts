import { UserError } from '../../../platform/model/errors.ts';
import { grouped } from '../../../platform/text/format.ts';
import type { Timeline } from './timeline.ts';

/** A value for each bar: a price, or an indicator. */
export interface Line {
  /** `get(0)` is now and `get(1)` a bar ago. It is NaN where the line has no value yet. */
  get(ago?: number): number;
}

/** A line's latest values, in a ring that its timeline turns. */
export class StoredLine implements Line {
  values: Float64Array;
  /** While a bar is opening, what `get(0)` shows of it; else NaN. */
  opening = NaN;

  constructor(readonly timeline: Timeline) {
    this.values = new Float64Array(timeline.mask + 1).fill(NaN);
    timeline.lines.push(this);
  }

  /** Before the first bar it finds the NaN that the ring began with. */
  get latest(): number {
    return this.values[this.timeline.last & this.timeline.mask];
  }

  get(ago = 0): number {
    const { timeline } = this;
    if (ago >>> 0 !== ago || ago >= timeline.history) throw refusal(ago, timeline.history);
    if (Number.isNaN(this.opening)) return this.at(timeline.last - ago);
    return ago === 0 ? this.opening : this.at(timeline.last - ago + 1);
  }

  /** By the bar's number. */
  at(index: number): number {
    return index < this.timeline.first ? NaN : this.values[index & this.timeline.mask];
  }

  set(value: number): void {
    this.values[this.timeline.last & this.timeline.mask] = value;
  }

  /** So that `close > average`, which would compare two objects, fails rather than being false for ever. */
  valueOf(): never {
    throw new UserError('a line is not a number; read its value with get(0)');
  }
}

function refusal(ago: number, history: number): UserError {
  if (!Number.isInteger(ago)) return new UserError(`get takes a whole number of bars, not ${String(ago)}`);
  if (ago < 0) return new UserError(`get(${ago}) would be a future bar; ${grouped(-ago)} back is get(${-ago})`);
  return new UserError(
    `get(${ago}) is beyond the ${grouped(history)} bars that are kept; keep more with requestBars(symbol, source, { history: ${ago + 1} })`,
  );
}

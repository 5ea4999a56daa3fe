import type { Points } from '../../report/data.ts';

/** Keeps points of one instant apart, since a chart has one value for each time. */
const NUDGE_MS = 0.001;

export class Curve {
  readonly times: number[] = [];
  readonly values: number[] = [];

  constructor(points: Points) {
    const words = new DataView(Uint8Array.from(atob(points), (character) => character.charCodeAt(0)).buffer);
    for (let at = 0; at < words.byteLength; at += 16)
      this.add(words.getFloat64(at, true), words.getFloat64(at + 8, true));
  }

  get isEmpty(): boolean {
    return this.times.length === 0;
  }

  /** Makes the last value hold until `end`, and has the curve begin at `start` with `first`. */
  extend(end: number, start?: number, first = 0): this {
    if (start !== undefined && !(this.times[0] <= start)) {
      this.times.unshift(start);
      this.values.unshift(first);
    }
    if (this.times.at(-1)! < end) this.add(end, this.values.at(-1)!);
    return this;
  }

  /** How many points lie at or before `time`. */
  countUntil(time: number): number {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  valueAt(time: number): number | undefined {
    return this.values[this.countUntil(time) - 1];
  }

  private add(time: number, value: number): void {
    this.times.push(Math.max(time, (this.times.at(-1) ?? -Infinity) + NUDGE_MS));
    this.values.push(value);
  }
}

/** The times of the first and the last point, without decoding the rest. */
export function extentOf(points: Points): number[] {
  const bytes = atob(points);
  const timeAt = (at: number): number =>
    new DataView(Uint8Array.from(bytes.slice(at, at + 8), (byte) => byte.charCodeAt(0)).buffer).getFloat64(0, true);
  return bytes === '' ? [] : [timeAt(0), timeAt(bytes.length - 16)];
}

import type { Time } from '../model/market.ts';
import type { Points } from './data.ts';

export const MAX_SERIES_POINTS = 16_384;
/** What all series together hold in memory, and in the file. */
const MAX_POINTS_HELD = 2_000_000;
export const MAX_POINTS_WRITTEN = 100_000;
const MIN_SERIES_POINTS = 8;
const FINEST_SPAN_MS = 2 ** -10;

/**
 * A curve in bounded space. When it is full, time is cut into equal spans, and each keeps its lowest, highest and
 * last point. Spans only ever double, so a peak is lost only to a higher one in the same span.
 */
export class Series {
  length = 0;
  /** A time and a value by turns. */
  private words = new Float64Array(2 * MIN_SERIES_POINTS);
  private spanMs = 0;

  /** A series with twice the `weight` may keep twice the points. */
  constructor(
    private readonly pool: SeriesPool,
    readonly weight: number,
  ) {}

  get lastValue(): number | undefined {
    return this.length === 0 ? undefined : this.words[2 * this.length - 1];
  }

  add(time: Time, value: number): void {
    if (this.length > 0 && time < this.words[2 * this.length - 2]) this.pullBack(time, time);
    if (2 * this.length === this.words.length) this.makeRoom();
    this.words[2 * this.length] = time;
    this.words[2 * this.length++ + 1] = value;
  }

  /** For a level that holds until the next point. */
  step(time: Time, value: number): void {
    if (value !== this.lastValue) this.add(time, value);
  }

  clear(): void {
    this.length = this.spanMs = 0;
  }

  /** Points from before the clock was set back to a feed's time are moved to that time. */
  pullBack(laterThan: Time, to: Time): void {
    for (let at = 2 * this.length - 2; at >= 0 && this.words[at] > laterThan; at -= 2) this.words[at] = to;
  }

  thin(maxPoints: number): void {
    if (this.length <= maxPoints && this.spanMs === 0) return;
    const wholeMs = this.words[2 * this.length - 2] - this.words[0];
    this.spanMs = Math.max(this.spanMs, FINEST_SPAN_MS, 2 ** Math.floor(Math.log2(wholeMs / maxPoints)));
    for (this.keepExtremes(); this.length > maxPoints; this.keepExtremes()) this.spanMs *= 2;
  }

  encode(): Points {
    return Buffer.from(this.words.buffer, 0, 16 * this.length).toString('base64');
  }

  private makeRoom(): void {
    const capacity = this.pool.capacity(this);
    if (this.length >= capacity) return this.thin(capacity / 2);
    const { words } = this;
    this.words = new Float64Array(2 * words.length);
    this.words.set(words);
  }

  /** The very first point stays too. */
  private keepExtremes(): void {
    const { words, spanMs } = this;
    const end = 2 * this.length;
    let kept = 2;
    const keep = (at: number): void => {
      words[kept++] = words[at];
      words[kept++] = words[at + 1];
    };
    for (let at = 2; at < end;) {
      const spanEnd = words[0] + (Math.floor((words[at] - words[0]) / spanMs) + 1) * spanMs;
      let low = at;
      let high = at;
      for (at += 2; at < end && words[at] < spanEnd; at += 2) {
        if (words[at + 1] < words[low + 1]) low = at;
        else if (words[at + 1] > words[high + 1]) high = at;
      }
      const later = Math.max(low, high);
      keep(Math.min(low, high));
      if (low !== high) keep(later);
      if (later !== at - 2) keep(at - 2);
    }
    this.length = kept / 2;
  }
}

/** Shares a fixed number of points among a report's series. */
export class SeriesPool {
  private readonly all: Series[] = [];
  private weights = 0;

  create(weight = 1): Series {
    const series = new Series(this, weight);
    this.all.push(series);
    this.weights += weight;
    return series;
  }

  capacity({ weight }: Series): number {
    return Math.min(MAX_SERIES_POINTS, (weight * MAX_POINTS_HELD) / this.weights);
  }

  /** Thins the longest series until all fit the file. `start` and `end` are those of the run. */
  finish(start: Time, end: Time): void {
    const written = (limit: number): number =>
      this.all.reduce((sum, { length, weight }) => sum + Math.min(length, limit * weight), 0);
    let limit = MAX_SERIES_POINTS;
    while (limit > MIN_SERIES_POINTS && written(limit) > MAX_POINTS_WRITTEN) limit /= 2;
    for (const series of this.all) {
      series.pullBack(end, start);
      series.thin(limit * series.weight);
    }
  }
}

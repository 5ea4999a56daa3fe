import type { Zone } from '../../../platform/files/zones.ts';
import { FormingBar } from '../../../platform/market/forming-bar.ts';
import { barTimeOf, type Period, periodEndOfBar } from '../../../platform/market/period.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';

/** Joins bars, which come in time order, into those of a longer period. */
export class Resampler {
  private end = -Infinity;
  private readonly forming = new Map<string, FormingBar>();

  constructor(
    private readonly period: Period,
    private readonly zone: Zone,
  ) {}

  /** Adds the packed bar at `at`, after it has written those that are complete before it. */
  add(writer: FeedWriter, symbol: string, bars: Float64Array, at: number): void {
    if (bars[at] > this.end) {
      this.flush(writer);
      this.end = periodEndOfBar(this.period, this.zone, bars[at]);
    }
    let bar = this.forming.get(symbol);
    if (bar === undefined) this.forming.set(symbol, (bar = new FormingBar(this.end, bars[at + 1])));
    bar.add(bars[at + 2], bars[at + 3], bars[at + 4], bars[at + 5]);
  }

  flush(writer: FeedWriter): void {
    for (const [symbol, { end, open, high, low, close, volume }] of this.forming) {
      writer.begin(barTimeOf(this.period, end));
      writer.bar(symbol, open, high, low, close, volume);
    }
    this.forming.clear();
  }
}

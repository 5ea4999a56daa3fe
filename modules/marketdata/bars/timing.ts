import { DAY_MS, type Zone } from '../../../platform/files/zones.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import type { BarFile } from './bar-file.ts';
import { BAR_WORDS, WRITTEN_WORD } from './series.ts';

/** The first and the last time that is wanted. */
export interface Span {
  readonly from: Time;
  readonly to: Time;
}

/** How the times of a file's rows become the times at which their bars were complete. */
export class Timing {
  /** As far as the rows tell: the smallest gap between two, and a day for bare dates. */
  readonly periodMs: number;
  private readonly dates: 'written' | 'in zone' | undefined;
  private readonly delayMs: number;
  private readonly zone: Zone;

  constructor({ findings, isDaily, stamp, zone, name }: BarFile) {
    const { smallestGapMs, allAtWrittenMidnight } = findings;
    this.zone = zone;
    this.dates = !isDaily ? undefined : allAtWrittenMidnight ? 'written' : 'in zone';
    this.periodMs = isDaily ? DAY_MS : smallestGapMs;
    this.delayMs = isDaily || stamp === 'close' ? 0 : smallestGapMs;
    if (this.delayMs === Infinity) {
      throw new UserError(
        'one row does not tell when a bar that is stamped at its open is complete; give stamp=close',
        name,
      );
    }
  }

  /** Sets the times of bars that run oldest first, in place. Gives those whose rows are dated within the span. */
  complete(bars: Float64Array, { from, to }: Span): Float64Array {
    const { dates, zone, delayMs } = this;
    for (let at = 0; dates !== undefined && at < bars.length; at += BAR_WORDS) {
      const day = dates === 'written' ? bars[at + WRITTEN_WORD] : zone.toLocal(bars[at]);
      bars[at] = zone.toTime(day + DAY_MS) - 1;
    }
    let [start, end] = [0, bars.length];
    while (start < end && bars[start] < from) start += BAR_WORDS;
    while (start < end && bars[end - BAR_WORDS] > to) end -= BAR_WORDS;
    for (let at = start; delayMs > 0 && at < end; at += BAR_WORDS) bars[at] += delayMs;
    return bars.subarray(start, end);
  }
}

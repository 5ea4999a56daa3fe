import { DAY_MS, Zone } from '../../../platform/files/zones.ts';
import type { Feed } from '../../../platform/market/feed.ts';
import { parsePeriod } from '../../../platform/market/period.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import type { Holding } from '../../../platform/trading/holding.ts';
import type { Costs } from './costs.ts';

/** A day on which the clocks go forward. */
const SHORTEST_DAY_MS = 23 * 3_600_000;
/** Every zone's midnight is a multiple of this. */
const QUARTER_HOUR_MS = 900_000;

/** One symbol at the bar broker: its bars, and what they tell of days and sessions. */
export class Listing {
  /** The last bar that was matched. */
  last: Bar | undefined;
  /** The bar that is being matched, or is about to be. */
  fresh: Bar | undefined;
  /** The feed whose bars count. */
  feed: Feed | undefined;
  /** The position as the cash check's trials have left it. */
  trialQuantity = 0;
  private zone = new Zone('UTC');
  private smallestGapMs = Infinity;

  constructor(
    readonly holding: Holding,
    readonly costs: Costs,
  ) {}

  /** False for a bar of a second feed: orders must not fill on both the minutes and the days of one symbol. */
  take(bar: Bar, feed: Feed): boolean {
    if (feed !== this.feed) {
      if (this.feed !== undefined && (!this.feed.finished || this.fresh !== undefined)) return false;
      this.feed = feed;
      this.zone = new Zone(feed.zone);
      this.smallestGapMs = bar.period === undefined ? Infinity : parsePeriod(bar.period).lengthMs;
    } else if (this.last !== undefined && bar.time > this.last.time) {
      this.smallestGapMs = Math.min(this.smallestGapMs, bar.time - this.last.time);
    }
    this.fresh = bar;
    return true;
  }

  /** Whether the bar covers a day or more. */
  isDaily(bar: Bar): boolean {
    if (this.smallestGapMs < Infinity) return this.smallestGapMs >= SHORTEST_DAY_MS;
    return (bar.time + 1) % QUARTER_HOUR_MS === 0;
  }

  /** When the fresh bar began, at the latest. A file does not say, so its bars are as long as their smallest gap. */
  startOf(bar: Bar): Time {
    const { smallestGapMs } = this;
    const isOneDay = this.isDaily(bar) && (smallestGapMs < 4 * DAY_MS || this.last === undefined);
    return Math.max(this.last?.time ?? -Infinity, bar.time - (isOneDay ? DAY_MS : smallestGapMs));
  }

  /** The wall-clock time, as if in UTC. */
  local(time: Time): number {
    return this.zone.toLocal(time);
  }

  /** The number of the day that a bar ends in. One that is complete at midnight belongs to the day before. */
  dayOf({ time }: Bar): number {
    return Math.ceil(this.local(time) / DAY_MS) - 1;
  }
}

import { DAY_MS, parseZone, Zone } from '../../../platform/files/zones.ts';
import type { Time } from '../../../platform/model/market.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';
import type { StoredSeries } from './series.ts';
import { DayFilter } from './timer-days.ts';
import { type BarTimer, checkTimerSpec, type TimerSpec } from './timer-spec.ts';

/** A timer's times of day, in milliseconds after midnight in its zone. */
interface Schedule {
  readonly zone: Zone;
  readonly first: number;
  readonly last: number;
}

/** It fires on the first bar that is complete at or after its time, on that day, and at most once on a bar. */
export class DailyTimer implements BarTimer {
  readonly data: unknown;
  isCancelled = false;
  private readonly filters: readonly DayFilter[];
  /** It is made at the first bar, for the timer may be set before its series is requested. */
  private schedule: Schedule | undefined;
  private day: number | undefined;
  private dayBefore: number | undefined;
  private isDayAdmitted: boolean | undefined;

  /** `checkedTo` is the time of the last bar so far. A timer that follows `forerunner` in a reload knows its days. */
  constructor(
    readonly spec: TimerSpec,
    private checkedTo: Time,
    forerunner: DailyTimer | undefined,
  ) {
    checkTimerSpec(spec);
    this.data = spec.data;
    this.filters = [
      new DayFilter('month', spec.monthdays ?? [], spec.monthCarry ?? true),
      new DayFilter('week', spec.weekdays ?? [], spec.weekCarry ?? false),
    ];
    this.dayBefore = forerunner?.dayBefore;
  }

  cancel(): void {
    this.isCancelled = true;
  }

  /** The time for which it fires on the bar of `time`, if it does. */
  due(time: Time, firstSeries: StoredSeries): Time | undefined {
    const { checkedTo } = this;
    if (time <= checkedTo) return undefined;
    const schedule = (this.schedule ??= this.plan(firstSeries));
    this.checkedTo = time;
    const local = schedule.zone.toLocal(time);
    const after = checkedTo === -Infinity ? checkedTo : schedule.zone.toLocal(checkedTo);
    // A bar that is complete at midnight also ends the day before.
    const ended = local % DAY_MS === 0 && local - after < DAY_MS ? this.dueBetween(after, local - 1) : undefined;
    const when = ended ?? this.dueBetween(after, local);
    return when === undefined ? undefined : schedule.zone.toTime(when);
  }

  private plan(firstSeries: StoredSeries): Schedule {
    const { when, offsetMs = 0 } = this.spec;
    const series = (this.spec.series as StoredSeries | undefined) ?? firstSeries;
    const { session } = series;
    const zone = new Zone(parseZone(this.spec.zone ?? series.zone));
    const first = offsetMs + (when === 'sessionStart' || when === 'sessionEnd' ? session[when] : parseTimeOfDay(when));
    if (this.checkedTo > -Infinity) {
      this.day = Math.floor(zone.toLocal(this.checkedTo) / DAY_MS);
      this.dayBefore ??= this.day - 1;
    }
    return { zone, first: Math.max(0, Math.min(DAY_MS - 1, first)), last: session.sessionEnd };
  }

  /** Its first wall-clock time that is later than `after`, on the day of `until` and not later than that. */
  private dueBetween(after: number, until: number): number | undefined {
    const day = Math.floor(until / DAY_MS);
    if (day !== this.day) [this.dayBefore, this.day, this.isDayAdmitted] = [this.day, day, undefined];
    const { repeatMs = 0 } = this.spec;
    const midnight = day * DAY_MS;
    let when = midnight + this.schedule!.first;
    if (when <= after) {
      if (repeatMs === 0) return undefined;
      when += (Math.floor((after - when) / repeatMs) + 1) * repeatMs;
      if (when > midnight + this.schedule!.last) return undefined;
    }
    return when <= until && (this.isDayAdmitted ??= this.admits(day)) ? when : undefined;
  }

  private admits(day: number): boolean {
    if (!this.filters.every((filter) => filter.admits(day, this.dayBefore))) return false;
    const { allow } = this.spec;
    return allow === undefined || Boolean(allow(new Date(day * DAY_MS).toISOString().slice(0, 10)));
  }
}

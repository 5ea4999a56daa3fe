import { DAY_MS, parseZone, Zone } from '../../../platform/files/zones.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';
import { checkFields } from './check-fields.ts';
import { type Series, StoredSeries } from './series.ts';
import { DayFilter } from './timer-days.ts';

/** What `addTimer` takes. */
export interface TimerSpec {
  /** `HH:MM`, `HH:MM:SS`, `sessionStart` or `sessionEnd`. */
  readonly when: string;
  /** Added to `when`. */
  readonly offsetMs?: number | undefined;
  /** Repeats at this interval until the session's end. */
  readonly repeatMs?: number | undefined;
  /** Monday is 1 and Sunday 7. All by default. */
  readonly weekdays?: readonly number[] | undefined;
  /** A weekday without bars is made up for on the next day that has some. Off by default. */
  readonly weekCarry?: boolean | undefined;
  /** From 1 to 31. All by default. */
  readonly monthdays?: readonly number[] | undefined;
  /** The same for days of the month. On by default. */
  readonly monthCarry?: boolean | undefined;
  /** Has the last word on a day, which it gets as `YYYY-MM-DD`. */
  readonly allow?: ((date: string) => boolean) | undefined;
  /** Whose session and zone count. The first that was requested, by default. */
  readonly series?: Series | undefined;
  /** In place of the series' zone. */
  readonly zone?: string | undefined;
  /** Runs at the bar's open, before orders are matched. */
  readonly cheat?: boolean | undefined;
  /** For you to tell timers apart by. */
  readonly data?: unknown;
}

/** A timer that `addTimer` has set. */
export interface BarTimer {
  readonly data: unknown;
  /** It fires no more. */
  cancel(): void;
}

const FIELDS = 'when offsetMs repeatMs weekdays weekCarry monthdays monthCarry allow series zone cheat data'.split(' ');

function checkDays(name: string, days: readonly number[] = [], most: number): readonly number[] {
  if (Array.isArray(days) && days.every((day) => Number.isInteger(day) && day >= 1 && day <= most)) return [...days];
  throw new UserError(`a timer's ${name} is a list of numbers from 1 to ${most}, not ${JSON.stringify(days)}`);
}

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
  private readonly zoneName: string | undefined;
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
    checkFields('addTimer', spec, FIELDS);
    const { when, offsetMs = 0, repeatMs = 0, series, zone, allow } = spec;
    if (when !== 'sessionStart' && when !== 'sessionEnd') parseTimeOfDay(when);
    if (typeof offsetMs !== 'number' || !(Math.abs(offsetMs) < DAY_MS))
      throw new UserError(`a timer's offsetMs has to be less than a day, not ${String(offsetMs)}`);
    if (!Number.isFinite(repeatMs) || repeatMs < 0)
      throw new UserError(`a timer's repeatMs cannot be ${String(repeatMs)}`);
    if (series !== undefined && !(series instanceof StoredSeries))
      throw new UserError("a timer's series has to be one that requestBars returned");
    if (allow !== undefined && typeof allow !== 'function') throw new UserError("a timer's allow has to be a function");
    this.zoneName = zone === undefined ? undefined : parseZone(zone);
    this.data = spec.data;
    this.filters = [
      new DayFilter('month', checkDays('monthdays', spec.monthdays, 31), spec.monthCarry ?? true),
      new DayFilter('week', checkDays('weekdays', spec.weekdays, 7), spec.weekCarry ?? false),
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
    const zone = new Zone(this.zoneName ?? series.zone);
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
    return Boolean(this.spec.allow?.(new Date(day * DAY_MS).toISOString().slice(0, 10)) ?? !this.spec.allow);
  }
}

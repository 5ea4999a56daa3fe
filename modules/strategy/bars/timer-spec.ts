import { DAY_MS, parseZone } from '../../../platform/files/zones.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';
import { checkFields } from './check-fields.ts';
import { type Series, StoredSeries } from './series.ts';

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

function checkDays(name: string, days: readonly number[] = [], most: number): void {
  if (!Array.isArray(days) || !days.every((day) => Number.isInteger(day) && day >= 1 && day <= most))
    throw new UserError(`a timer's ${name} is a list of numbers from 1 to ${most}, not ${JSON.stringify(days)}`);
}

export function checkTimerSpec(spec: TimerSpec): void {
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
  if (zone !== undefined) parseZone(zone);
  checkDays('weekdays', spec.weekdays, 7);
  checkDays('monthdays', spec.monthdays, 31);
}

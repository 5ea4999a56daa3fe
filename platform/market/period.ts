import { DAY_MS, type Zone } from '../files/zones.ts';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import { quote } from '../text/format.ts';

const HOUR_MS = 3_600_000;
const MONTH_MS = 31 * DAY_MS;
const UNIT_MS: Readonly<Record<string, number>> = {
  s: 1000,
  m: 60_000,
  h: HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
  mo: MONTH_MS,
  y: 12 * MONTH_MS,
};
const FIRST_MONDAY = 4 * DAY_MS;

/** The length of a bar. */
export interface Period {
  /** As it was written. */
  readonly text: string;
  /** A month counts as 31 days. */
  readonly lengthMs: number;
  readonly calendar: 'days' | 'weeks' | 'months' | undefined;
}

/** Reads `30s`, `5m`, `1h`, `1d`, `1w`, `1mo` or `1y`. */
export function parsePeriod(text: string): Period {
  // "1M" is a minute to some and a month to others, so it is neither here.
  const [, count, written] = /^([1-9]\d{0,3})\s*(m|[sShHdDwWyY]|[mM][oO])$/.exec(text) ?? [];
  if (count === undefined) throw new UserError(`${quote(text)} is not a period such as 30s, 5m, 1h, 1d, 1w, 1mo or 1y`);
  const unitMs = UNIT_MS[written.toLowerCase()];
  const lengthMs = Number(count) * unitMs;
  if (lengthMs < DAY_MS) return { text, lengthMs, calendar: undefined };
  if (lengthMs % DAY_MS !== 0) throw new UserError(`a period of over a day has to be whole days, not ${text}`);
  return { text, lengthMs, calendar: unitMs >= MONTH_MS ? 'months' : unitMs > DAY_MS ? 'weeks' : 'days' };
}

const nextMultiple = (value: number, step: number): number => (Math.floor(value / step) + 1) * step;

function localEnd({ lengthMs, calendar }: Period, local: number): number {
  if (calendar === 'days') return nextMultiple(local, lengthMs);
  if (calendar === 'weeks') return FIRST_MONDAY + nextMultiple(local - FIRST_MONDAY, lengthMs);
  if (calendar === 'months') {
    const date = new Date(local);
    const month = nextMultiple(date.getUTCFullYear() * 12 + date.getUTCMonth(), lengthMs / MONTH_MS);
    return Date.UTC(Math.floor(month / 12), month % 12);
  }
  const midnight = Math.floor(local / DAY_MS) * DAY_MS;
  return midnight + Math.min(DAY_MS, nextMultiple(local - midnight, lengthMs));
}

/** The first instant after the period that `time` lies in. Periods count from midnight, Monday and January in `zone`. */
export function periodEnd(period: Period, zone: Zone, time: Time): Time {
  const whole = Math.floor(time);
  const local = zone.toLocal(whole);
  const end = localEnd(period, local);
  // Short bars keep their length while the clocks change.
  return period.lengthMs <= HOUR_MS ? whole + (end - local) : zone.toTime(end, whole);
}

/** The end of the period that a bar belongs to. One that is complete on the stroke belongs to the period before. */
export function periodEndOfBar(period: Period, zone: Zone, barTime: Time): Time {
  return periodEnd(period, zone, Math.ceil(barTime) - 1);
}

/** The time of the bar for the period that ends at `end`. One of days is dated 23:59:59.999, as in a file. */
export function barTimeOf({ calendar }: Period, end: Time): Time {
  return calendar === undefined ? end : end - 1;
}

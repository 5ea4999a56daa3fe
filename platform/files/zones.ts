import { tzOffset } from '@date-fns/tz/tzOffset';
import { UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import { quote } from '../text/format.ts';

export const NEW_YORK = 'America/New_York';
export const DAY_MS = 86_400_000;

/** How far a zone's clocks are ahead of UTC at a time. */
export function zoneOffsetMs(zone: string, time: Time): number {
  return zone === 'UTC' ? 0 : tzOffset(zone, new Date(time)) * 60_000;
}

/** The start of a day that is written YYYY-MM-DD or YYYYMMDD, as if in UTC. */
export function parseDay(text: string): Time {
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)$/.exec(text) ?? [];
  const iso = `${year}-${month}-${day}`;
  const time = Date.parse(iso);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(iso)) {
    throw new UserError(`${quote(text)} is not a date of the form YYYY-MM-DD`);
  }
  return time;
}

/** What to add a time of day to. It goes by the offset at noon, since clocks change at night and markets trade by day. */
export function sessionMidnight(day: Time, zone: string): Time {
  return day - zoneOffsetMs(zone, day + DAY_MS / 2 - zoneOffsetMs(zone, day));
}

/** Checks the name of a zone, such as `America/New_York`, `UTC` or `+05:30`. */
export function parseZone(text: string): string {
  if (/^(utc|gmt|z)$/i.test(text)) return 'UTC';
  const [, sign, hours, minutes = '00'] = /^(?:utc|gmt)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/i.exec(text) ?? [];
  if (sign !== undefined) return `${sign}${hours.padStart(2, '0')}:${minutes}`;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone: text }).resolvedOptions().timeZone;
  } catch {
    throw new UserError(`there is no time zone ${quote(text)}; write one as America/New_York, UTC or +05:30`);
  }
}

/** No zone changes its clocks twice within this. */
const STEADY_MS = 6 * DAY_MS;

/** Turns a zone's wall-clock times, written as if in UTC, into times and back. It is quick for times near each other. */
export class Zone {
  /** The span over which `offsetMs` is known to hold. */
  private from = Infinity;
  private to = -Infinity;
  private offsetMs = 0;
  readonly isUtc: boolean;

  constructor(readonly name: string) {
    this.isUtc = name === 'UTC';
    // A fixed offset is read here, since Node 20 does not know such zones.
    const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(name) ?? [];
    if (sign !== undefined) this.offsetMs = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
    if (sign !== undefined || this.isUtc) [this.from, this.to] = [-Infinity, Infinity];
  }

  toLocal(time: Time): number {
    return time + this.offsetAt(time);
  }

  /**
   * An hour that the clocks show twice is taken for its first pass, unless that is not later than `after`.
   * One that they skip is read by the offset before the change.
   */
  toTime(local: number, after: Time = -Infinity): Time {
    if (local - DAY_MS >= this.from && local + DAY_MS <= this.to) return local - this.offsetMs;
    const early = local - this.offsetAt(local - DAY_MS);
    const late = local - this.offsetAt(local + DAY_MS);
    if (early === late || this.toLocal(late) !== local) return early;
    return early > after && this.toLocal(early) === local ? early : late;
  }

  private offsetAt(time: Time): number {
    if (time >= this.from && time <= this.to) return this.offsetMs;
    const [from, to] = [time - STEADY_MS / 2, time + STEADY_MS / 2];
    const offsetMs = zoneOffsetMs(this.name, from);
    if (offsetMs !== zoneOffsetMs(this.name, to)) return zoneOffsetMs(this.name, time);
    [this.from, this.to, this.offsetMs] = [from, to, offsetMs];
    return offsetMs;
  }
}

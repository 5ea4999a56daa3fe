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

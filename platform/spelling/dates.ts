import { DAY_MS, parseZone, Zone } from '../files/zones.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const FIRST_YEAR = 1700;
export const LAST_YEAR = 2199;
export const HOUR_MS = 3_600_000;

/** A time as a file has it. */
export interface WrittenTime {
  /** What the calendar and the clock showed, as if in UTC. */
  readonly written: number;
  /** How far that clock was ahead of UTC; NaN if the file does not say. */
  readonly offsetMs: number;
  readonly hasClock: boolean;
}

const MONTHS = [
  /^(jan|ene|gen|sty)/,
  /^(feb|fev|lut)/,
  /^(mar|mrz|maa|mrt|maer)/,
  /^(apr|avr|abr|kwi)/,
  /^(may|mai|mag|mei|maj)/,
  /^(jun|juin|giu|cze)/,
  /^(jul|juil|lug|lip)/,
  /^(aug|aou|ago|sie)/,
  /^(sep|set|wrz)/,
  /^(oct|okt|ott|out|paz)/,
  /^(nov|lis)/,
  /^(dec|dez|dic|gru)/,
];
const ZONE_HOURS = new Map(
  Object.entries({ z: 0, utc: 0, gmt: 0, est: -5, edt: -4, cdt: -5, pst: -8, pdt: -7, cet: 1, cest: 2, jst: 9 }),
);

const WEEKDAY = /^(?:(?:mon|tue|wed|thu|fri|sat|sun|son|die|mit|don|fre|sam)[a-z]*|mo|di|mi|do|fr|sa|so)\.?,? +/;
const YEAR_FIRST = /^(\d{4})[-/.年 ] ?(\d\d?|[a-z]{3,})[-/.月 ] ?(\d\d?)(?!\d)[日.]?(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(\D.*|\d{4}|\d{6}|)$/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th)?[-/. ]*(?:de )?([a-z]{3,})[-/., ]*(?:de )?(\d{4}|\d\d)(?![\d:])(.*)$/;
const NAME_AND_DAY = /^([a-z]{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)(?![\d:])(.*)$/;
const NEEDS_ORDER = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?![\d:])(.*)$/;
const CLOCK = /^(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)(?:[.,: ]?(\d+))?)?)?(?:[ -]?([ap])\.? ?m\.?| uhr)? *(.*)$/;
const OFFSET = /^(?:utc|gmt)? ?([+-])(0?\d|1[0-4]):?([0-5]\d)?(?: ?[[(].*[\])]| [a-z]+)?$/;

/** Lower case, with no accents and plain spaces. */
export const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .toLowerCase();

/** The start of a day as if in UTC; NaN if there is no such day. */
export function dayOf(year: number, month: number, day: number): number {
  if (!(year >= 100 && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const start = Date.UTC(year, month - 1, day);
  return day <= 28 || start < Date.UTC(year, month) ? start : NaN;
}

export const isInRange = (time: number): boolean =>
  time >= Date.UTC(FIRST_YEAR, 0) && time < Date.UTC(LAST_YEAR + 1, 0);

/** The three numbers of a date such as 03/04/2024, whose order it does not tell. */
export function unorderedParts(cell: string): string[] | undefined {
  return NEEDS_ORDER.exec(folded(cell).replace(WEEKDAY, ''))?.slice(1, 4);
}

/** The order that a day above 12 shows, if there is one. */
export function orderShownBy(cells: readonly string[]): DateOrder | undefined {
  for (const cell of cells) {
    const [first, second] = unorderedParts(cell)?.map(Number) ?? [];
    if (first > 12 !== second > 12) return first > 12 ? 'dmy' : 'mdy';
  }
  return undefined;
}

function splitDate(
  text: string,
  order: DateOrder,
): [year: string, month: string, day: string, rest: string] | undefined {
  let match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (match) return [match[1], match[2], match[3], match[4]];
  if ((match = DAY_AND_NAME.exec(text))) return [match[3], match[2], match[1], match[4]];
  if ((match = NAME_AND_DAY.exec(text))) return [match[3], match[1], match[2], match[4]];
  if (!(match = NEEDS_ORDER.exec(text))) return undefined;
  const [, first, second, third, rest] = match;
  if (order === 'ymd') return [first, second, third, rest];
  return order === 'dmy' ? [third, second, first, rest] : [third, first, second, rest];
}

const namedZones = new Map<string, Zone>();

function offsetOf(text: string, written: number): number | undefined {
  if (text === '') return NaN;
  if (ZONE_HOURS.has(text)) return ZONE_HOURS.get(text)! * HOUR_MS;
  const [, sign, hours, minutes = 0] = OFFSET.exec(text) ?? [];
  if (sign !== undefined) return Number(`${sign}1`) * (Number(hours) * HOUR_MS + Number(minutes) * 60_000);
  if (!text.includes('/')) return undefined;
  try {
    if (!namedZones.has(text)) namedZones.set(text, new Zone(parseZone(text)));
    return written - namedZones.get(text)!.toTime(written);
  } catch {
    return undefined;
  }
}

function withClock(day: number, text: string): WrittenTime | undefined {
  const [, hour, minutes = 0, seconds = 0, fraction = '', half, zone] = CLOCK.exec(text) ?? [];
  if (hour === undefined || Number(minutes) > 59 || Number(seconds) > 59 || (half && Number(hour) > 12))
    return undefined;
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  const sinceMidnight = hours * HOUR_MS + Number(minutes) * 60_000 + Number(seconds) * 1000 + Number(`0.${fraction}e3`);
  const offsetMs = sinceMidnight > DAY_MS ? undefined : offsetOf(zone, day + sinceMidnight);
  return offsetMs === undefined ? undefined : { written: day + sinceMidnight, offsetMs, hasClock: true };
}

/** Whether a cell is a time of day with its marks, such as `9:30` or `02:30:00 PM`. */
export const isClock = (cell: string): boolean =>
  /^\d\d?(:\d\d| ?[ap]\.?m)/i.test(cell) && !!withClock(0, folded(cell));

/** Reads a date in digits or with a month's name, which a time of day and a zone may follow. */
export function parseDateTime(cell: string, order: DateOrder): WrittenTime | undefined {
  const [year, month, dayOfMonth, rest] = splitDate(folded(cell).replace(WEEKDAY, ''), order) ?? [];
  if (year === undefined) return undefined;
  const day = dayOf(
    Number(year) + (year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900),
    Number(month) || MONTHS.findIndex((name) => name.test(month!)) + 1,
    Number(dayOfMonth),
  );
  if (Number.isNaN(day)) return undefined;
  const clock = rest!.replace(/^[-t ,_:;]*(?:at |um )?/, '');
  return clock === '' || clock === 'z' ? { written: day, offsetMs: NaN, hasClock: false } : withClock(day, clock);
}

export const isDate = (cell: string): boolean => !!(parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy'));

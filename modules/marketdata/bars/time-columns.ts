import { DAY_MS } from '../../../platform/files/zones.ts';
import {
  type DateOrder,
  isClock,
  isDate,
  isInRange,
  parseDateTime,
  unorderedParts,
  type WrittenTime,
} from '../../../platform/spelling/dates.ts';
import type { Names } from './price-columns.ts';
import { isEpoch, type Table } from './table.ts';

const EPOCH_UNITS = { seconds: 0.001, milliseconds: 1, microseconds: 1000, nanoseconds: 1_000_000 } as const;
type EpochUnit = keyof typeof EPOCH_UNITS;
/** Nanoseconds have more digits than a double, so a whole millisecond may come out this far off. */
export const EPOCH_DUST_MS = 0.0005;
const SPREADSHEET_DAY_ZERO = Date.UTC(1899, 11, 30);
const SPREADSHEET_DAY = /^[1-7]\d{4}([.,]\d+)?$/;
const DAY_FRACTION = /^0[.,]\d{3,}$|^0[.,](5|25|75)$|^\d[.,]\d+e-0?\d$/i;
/** A spreadsheet may put the day that it counts from before a time of day, and midnight after a date. */
const DAY_ZERO = /^(1899-12-3[01]|1900-01-0[01]|3[01][./]12[./]1899|12\/3[01]\/1899)[ T](?=\d)/;
/** These may name the time, or else a column that counts rows or days. */
const COUNTER = /^(index|day)$/i;
const MIDNIGHT = /[ T](0?0:00(:00)?|12:00(:00)? ?am)$/i;

/** Where a row's time is, and how it is written. */
export interface TimeColumns {
  readonly date: number;
  /** Of the time of day; -1 if it has no column of its own. */
  readonly clock: number;
  /** How long a time of day without colons is, once its leading zeros are put back. */
  readonly clockDigits: number;
  readonly form: 'text' | 'spreadsheet days' | EpochUnit;
}

/** How many of a form's units make a millisecond; 0 unless it counts from 1970. */
export const unitsPerMs = (form: TimeColumns['form']): number => EPOCH_UNITS[form as EpochUnit] ?? 0;

/** A spreadsheet takes 20240311 for a number, and may save it as 20240311.0 or 20,240,311. */
function timeCell(row: readonly string[], column: number): string {
  const cell = row[column] ?? '';
  if (/^\d{1,3}([,.\s']\d{3})+$/.test(cell)) return cell.replace(/\D/g, '');
  return cell.replace(/^(\d{3,}|0)[.,]0+$/, '$1');
}

const toNumber = (cell: string): number => Number(cell.replace(',', '.'));
const unitOf = (count: number): EpochUnit =>
  count < 1e11 ? 'seconds' : count < 1e14 ? 'milliseconds' : count < 1e17 ? 'microseconds' : 'nanoseconds';
const isRecent = (time: number): boolean => time > Date.UTC(1990, 0) && time < Date.UTC(2100, 0);

/** In a column that is named for a time, digits alone may be a time of day. */
const isNamedClock = (cell: string): boolean => isClock(cell) || /^\d{1,6}$|^\d\d?\.\d\d(\.\d\d)?$/.test(cell);

function hasTimeOfDay(cell: string): boolean {
  const time = parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy');
  return time !== undefined && time.hasClock && !MIDNIGHT.test(cell);
}

function formOf(cells: readonly string[], isNamed: boolean): TimeColumns['form'] | undefined {
  const first = cells.slice(0, 3);
  const isText = (cell: string): boolean =>
    /^\d+$/.test(cell) ? isInRange(parseDateTime(cell, 'dmy')?.written ?? NaN) : isDate(cell);
  if (first.filter(isText).length * 2 >= first.length) return 'text';
  if (isNamed && first.every((cell) => SPREADSHEET_DAY.test(cell))) return 'spreadsheet days';
  if (!isNamed || !isEpoch(cells[0])) return undefined;
  // Close to 1970 a count is small in any unit.
  const counts = cells.filter(isEpoch).map((cell) => Math.abs(toNumber(cell)));
  const unit = unitOf(counts[0]);
  return isRecent(counts[0] / EPOCH_UNITS[unit]) ? unit : unitOf(Math.max(...counts));
}

/** A spreadsheet saves 1710374400000 as 1.71037E+12, which is hours off. */
export const isRounded = (counts: readonly string[]): boolean =>
  counts.every((cell) => /^\d([.,]\d{1,5})?e\+?\d+$/i.test(cell));

/** A time of day on its own, in whatever way a spreadsheet has saved it. */
function clockCell(row: readonly string[], column: number): string {
  const cell = timeCell(row, column);
  if (!DAY_FRACTION.test(cell)) return cell.replace(DAY_ZERO, '');
  return new Date(Math.round((toNumber(cell) * DAY_MS) / 1000) * 1000).toISOString().slice(11, 19);
}

/** Finds the time among the columns that are not `taken`, by what they hold. Their names only rank them. */
export function findTimeColumns(
  { header, sample }: Table,
  names: Names,
  taken: ReadonlySet<number>,
): TimeColumns | undefined {
  const cellsOf = (column: number): string[] => sample.map((row) => timeCell(row, column));
  const rankOf = (column: number): number => ['end', 'time', 'start'].indexOf(names[column]?.meaning ?? '');
  const free = [...sample[0].keys()].filter((column) => !taken.has(column)).sort((a, b) => rankOf(b) - rankOf(a));
  const holdsClock = (column: number): boolean =>
    isClock(sample[0][column]) ||
    (rankOf(column) >= 0 && !COUNTER.test(header?.[column] ?? '') && isNamedClock(clockCell(sample[0], column)));
  const withClock = (date: number, form: TimeColumns['form'], isOwn: boolean): TimeColumns => {
    const clock = isOwn ? -1 : (free.find((column) => column !== date && holdsClock(column)) ?? -1);
    return { date, clock, clockDigits: cellsOf(clock).some((cell) => cell.length > 4) ? 6 : 4, form };
  };
  const dates = free.flatMap((date) => {
    const form = DAY_ZERO.test(sample[0][date]) ? undefined : formOf(cellsOf(date), rankOf(date) >= 0 || date === 0);
    return form === undefined ? [] : [{ date, form }];
  });
  const text = dates.find(({ form }) => form === 'text');
  const count = dates.find(({ form }) => form !== 'text');
  if (text !== undefined) {
    const hasClock = (date: number): boolean => cellsOf(date).slice(0, 2).some(hasTimeOfDay);
    const timed = dates.find(
      ({ date, form }) => form === 'text' && rankOf(date) >= rankOf(text.date) && hasClock(date),
    );
    const columns = withClock((timed ?? text).date, 'text', timed !== undefined);
    const [first, second] = cellsOf(columns.date);
    const isVague = unorderedParts(first) || (!timed && columns.clock < 0 && first === second);
    const isCountSound = count !== undefined && rankOf(count.date) >= 0 && !isRounded(cellsOf(count.date));
    if (!isCountSound || !(isVague || rankOf(count.date) > rankOf(columns.date))) return columns;
  }
  if (count === undefined) return undefined;
  const areWholeDays = count.form === 'spreadsheet days' && cellsOf(count.date).every((cell) => /^\d+$/.test(cell));
  return withClock(count.date, count.form, !areWholeDays);
}

/** The time of a row; undefined if it has none that can be read. */
export function timeIn(cells: readonly string[], columns: TimeColumns, order: DateOrder): WrittenTime | undefined {
  const { form, clockDigits } = columns;
  const [date, clock] = [timeCell(cells, columns.date), clockCell(cells, columns.clock)];
  const atClock = (day: string): WrittenTime | undefined =>
    parseDateTime(`${day} ${/^\d+$/.test(clock) ? clock.padStart(clockDigits, '0') : clock}`.trim(), order);
  if (form === 'text') return atClock(clock === '' ? date : date.replace(MIDNIGHT, ''));
  if (!/^-?\d+([.,]\d+)?(e\+?\d+)?$/i.test(date)) return undefined;
  if (form === 'spreadsheet days') {
    const written = SPREADSHEET_DAY_ZERO + Math.round((toNumber(date) * DAY_MS) / 1000) * 1000;
    if (clock === '' || !isInRange(written)) return { written, offsetMs: NaN, hasClock: true };
    return atClock(new Date(written).toISOString().slice(0, 10));
  }
  const count = toNumber(date);
  // A count in a larger unit than the file's would pass for a day in January 1970.
  const isOtherUnit = unitOf(count) !== form && isRecent(count / EPOCH_UNITS[unitOf(count)]);
  const ms = count / EPOCH_UNITS[form];
  const written = Math.abs(ms - Math.round(ms)) < EPOCH_DUST_MS ? Math.round(ms) : ms;
  return isOtherUnit ? undefined : { written, offsetMs: 0, hasClock: true };
}

import { DAY_MS } from '../../../platform/files/zones.ts';
import { type DateOrder, isClock, isInRange, parseDateTime, unorderedParts, type WrittenTime } from './dates.ts';
import type { Names } from './price-columns.ts';
import { isDate, isEpoch, type Table } from './table.ts';

const EPOCH_UNITS = { seconds: 0.001, milliseconds: 1, microseconds: 1000, nanoseconds: 1_000_000 } as const;
type EpochUnit = keyof typeof EPOCH_UNITS;
/** Nanoseconds have more digits than a double, so a whole millisecond may come out this far off. */
export const EPOCH_DUST_MS = 0.0005;
const SPREADSHEET_DAY_ZERO = Date.UTC(1899, 11, 30);
const SPREADSHEET_DAY = /^[1-7]\d{4}([.,]\d+)?$/;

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

/** Finds the time among the columns that are not `taken`, by what they hold. Their names only rank them. */
export function findTimeColumns({ sample }: Table, names: Names, taken: ReadonlySet<number>): TimeColumns | undefined {
  const cellsOf = (column: number): string[] => sample.map((row) => timeCell(row, column));
  const rankOf = (column: number): number => ['end', 'time', 'start'].indexOf(names[column]?.meaning ?? '');
  const free = [...sample[0].keys()].filter((column) => !taken.has(column)).sort((a, b) => rankOf(b) - rankOf(a));
  const dates = free.flatMap((date) => {
    const form = formOf(cellsOf(date), rankOf(date) >= 0 || date === 0);
    return form === undefined ? [] : [{ date, form }];
  });
  const text = dates.find(({ form }) => form === 'text');
  const count = dates.find(({ form }) => form !== 'text');
  const hasClock = ({ date }: { date: number }): boolean =>
    cellsOf(date)
      .slice(0, 2)
      .some((cell) => (parseDateTime(cell, 'dmy') ?? parseDateTime(cell, 'mdy'))?.hasClock);
  if (text !== undefined) {
    const timed = dates.find(
      (other) => other.form === 'text' && rankOf(other.date) >= rankOf(text.date) && hasClock(other),
    );
    const holdsClock = (column: number): boolean =>
      isClock(sample[0][column]) ||
      (rankOf(column) >= 0 && /^\d{1,6}$|^\d\d?\.\d\d(\.\d\d)?$/.test(timeCell(sample[0], column)));
    const clock = timed ? -1 : (free.find((column) => column !== text.date && holdsClock(column)) ?? -1);
    const { date } = timed ?? text;
    const isVague = unorderedParts(sample[0][date]) || (!timed && clock < 0 && sample[0][date] === sample[1]?.[date]);
    const clockDigits = cellsOf(clock).some((cell) => cell.length > 4) ? 6 : 4;
    if (count === undefined || rankOf(count.date) < 0 || !(isVague || rankOf(count.date) > rankOf(date)))
      return { date, clock, clockDigits, form: 'text' };
  }
  return count && { ...count, clock: -1, clockDigits: 0 };
}

/** The time of a row; undefined if it has none that can be read. */
export function timeIn(cells: readonly string[], columns: TimeColumns, order: DateOrder): WrittenTime | undefined {
  const { form, clockDigits } = columns;
  const [date, clock] = [timeCell(cells, columns.date), timeCell(cells, columns.clock)];
  if (form === 'text') {
    return parseDateTime(`${date} ${/^\d+$/.test(clock) ? clock.padStart(clockDigits, '0') : clock}`.trim(), order);
  }
  if (!/^-?\d+([.,]\d+)?(e\+?\d+)?$/i.test(date)) return undefined;
  if (form === 'spreadsheet days') {
    const written = SPREADSHEET_DAY_ZERO + Math.round((toNumber(date) * DAY_MS) / 1000) * 1000;
    return { written, offsetMs: NaN, hasClock: true };
  }
  const count = toNumber(date);
  // A count in a larger unit than the file's would pass for a day in January 1970.
  const isOtherUnit = unitOf(count) !== form && isRecent(count / EPOCH_UNITS[unitOf(count)]);
  const ms = count / EPOCH_UNITS[form];
  const written = Math.abs(ms - Math.round(ms)) < EPOCH_DUST_MS ? Math.round(ms) : ms;
  return isOtherUnit ? undefined : { written, offsetMs: 0, hasClock: true };
}

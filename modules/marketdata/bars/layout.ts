import { UserError } from '../../../platform/model/errors.ts';
import type { Separator } from '../../../platform/spelling/cells.ts';
import { type DateOrder, isClock, isDate } from '../../../platform/spelling/dates.ts';
import { type DecimalMark, decimalMarkOf, isNumber, parseNumber } from '../../../platform/spelling/numbers.ts';
import { quote } from '../../../platform/text/format.ts';
import { PRICES, readColumnName } from './column-names.ts';
import { columnsBySymbol, findPriceColumns, type Names, type PriceColumns } from './price-columns.ts';
import { isEpoch, type Table } from './table.ts';
import { findTimeColumns, isRounded, type TimeColumns, unitsPerMs } from './time-columns.ts';

export type Stamp = 'open' | 'close';

/** What a file's columns hold, and how their values are written. */
export interface Layout {
  readonly separator: Separator;
  readonly header: readonly string[] | undefined;
  /** How many cells a row has. */
  readonly width: number;
  readonly time: TimeColumns;
  /** -1 if there is no such column. */
  readonly symbol: number;
  readonly prices: readonly PriceColumns[];
  readonly decimalMark: DecimalMark;
  /** What files like this one mean by a row's time, and by a date such as 03/04/2024. */
  readonly usualStamp: Stamp;
  readonly usualDateOrder: DateOrder | undefined;
}

/** Names for a file with no header: perhaps a symbol, then the time, the four prices and the volume. */
function namesByPosition({ sample }: Table): string[] {
  const [row] = sample;
  const date = Math.max(
    0,
    row.findIndex((cell) => isDate(cell) || isEpoch(cell)),
  );
  const names = Array.from({ length: date }, (_, column): string =>
    column === 0 && !isNumber(row[0]) ? 'symbol' : '',
  );
  names.push('date');
  const holdsBars = (open: number): boolean =>
    sample.slice(0, 20).every((cells) => {
      const [first, high, low, last] = cells.slice(open, open + 4).map(Number);
      return high >= Math.max(first, last) && low <= Math.min(first, last);
    });
  const next = row[date + 1];
  if (isClock(next) || (/^\d{3,6}$/.test(next) && !holdsBars(date + 1) && holdsBars(date + 2))) names.push('time');
  else if (!isNumber(next) && date === 0) names.push('symbol');
  return [...names, ...PRICES, 'volume'].slice(0, Math.max(...sample.map(({ length }) => length)));
}

function usualStampOf({ header, sample }: Table, names: Names, time: TimeColumns): Stamp {
  const date = sample[0][time.date];
  const isMetaTrader = names.some((name) => name?.meaning === 'ticks') || (!header && /^\d{4}\.\d\d\.\d\d/.test(date));
  const isBinance = header ? names[time.date]?.meaning === 'start' : unitsPerMs(time.form) > 0;
  const isTradingView = header?.[time.date]?.toLowerCase() === 'time' && time.form === 'seconds';
  const isHistData = !header && /^\d{8} \d{6}$/.test(date);
  return isMetaTrader || isBinance || isTradingView || isHistData ? 'open' : 'close';
}

function usualDateOrderOf({ header = [], sample }: Table, date: number, isContinental: boolean): DateOrder | undefined {
  if (isContinental || /^\d\d?\./.test(sample[0][date])) return 'dmy';
  const has = (pattern: RegExp): boolean => header.some((name) => pattern.test(name));
  const isNasdaq = has(/^close\/last$/i);
  const isInvesting = has(/^price$/i) && has(/^(vol\.|change %)$/i);
  return isNasdaq || isInvesting ? 'mdy' : undefined;
}

/** For numbers that are all like `1,234`, or have no mark. */
function usualMarkOf(cells: readonly string[], separator: Separator, isForeign: boolean, place: string): DecimalMark {
  const hasComma = cells.some((cell) => cell.includes(',') && !Number.isNaN(parseNumber(cell, ',')));
  if (hasComma) return separator === ';' || isForeign ? ',' : '.';
  const dotted = cells.find((cell) => /\d\.\d/.test(cell));
  const mayBeGrouped = isForeign && separator === ';' && !cells.some((cell) => /\d{4}/.test(cell));
  if (dotted === undefined || !mayBeGrouped) return '.';
  throw new UserError(
    `the dot of ${quote(dotted)} may mark decimals or thousands; give the option decimalMark=point or decimalMark=comma`,
    place,
  );
}

export const numberColumns = ({ open, high, low, close, adjClose, volume }: PriceColumns): number[] =>
  [open, high, low, close, adjClose, volume].filter((column) => column >= 0);

/** `place` is that of the first row. */
export function readLayout(table: Table, place: string, givenMark?: DecimalMark): Layout {
  const { separator, header, symbols, sample } = table;
  const names = (header ?? namesByPosition(table)).map(readColumnName);
  const hasValues = (column: number): boolean => sample.some((row) => /[1-9]/.test(row[column] ?? ''));
  const prices = symbols ? columnsBySymbol(names, symbols) : findPriceColumns(names, hasValues);
  if (prices.length === 0) throw new UserError('a bar needs an open, a high, a low and a close', place);
  const numbers = prices.flatMap(numberColumns);
  const time = findTimeColumns(table, names, new Set(numbers));
  if (time === undefined) {
    throw new UserError(
      `no cell of this row is a date, such as 2024-03-14: ${quote(sample[0].join(separator))}`,
      place,
    );
  }
  if (unitsPerMs(time.form) > 0 && isRounded(sample.map((row) => row[time.date] ?? ''))) {
    throw new UserError(
      `the time ${quote(sample[0][time.date])} has lost its last digits, as in a spreadsheet; take the file as it was downloaded`,
      place,
    );
  }

  const isForeign = numbers.some((column) => !names[column]!.isEnglish);
  const cells = sample.flatMap((row) => numbers.map((column) => row[column] ?? ''));
  const decimalMark = givenMark ?? decimalMarkOf(cells) ?? usualMarkOf(cells, separator, isForeign, place);
  const symbolColumns = [...names.keys()].filter((at) => names[at]?.meaning === 'symbol' && names[at].qualifier === '');
  return {
    separator,
    header,
    width: Math.max(names.length, header ? 0 : sample[0].length, time.date + 1),
    time,
    symbol: symbolColumns.find((at) => /symbol|ticker/i.test(header?.[at] ?? '')) ?? symbolColumns[0] ?? -1,
    prices,
    decimalMark,
    usualStamp: usualStampOf(table, names, time),
    usualDateOrder: usualDateOrderOf(table, time.date, isForeign || decimalMark === ','),
  };
}

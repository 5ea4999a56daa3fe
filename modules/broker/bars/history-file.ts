import { readFile, stat } from 'node:fs/promises';
import { shownPath } from '../../../platform/files/locate.ts';
import { decodeText } from '../../../platform/files/text.ts';
import { describeError, UserError } from '../../../platform/model/errors.ts';
import { type Separator, SEPARATORS, splitCells } from '../../../platform/spelling/cells.ts';
import {
  type DateOrder,
  isDate,
  orderShownBy,
  parseDateTime,
  unorderedParts,
} from '../../../platform/spelling/dates.ts';
import { type DecimalMark, decimalMarkOf, isNumber, parseNumber } from '../../../platform/spelling/numbers.ts';
import { quote } from '../../../platform/text/format.ts';
import { findHistoryColumns, type HistoryColumns, type HistoryFormat } from './history-columns.ts';

export const MAX_HISTORY_MB = 16;
const MAX_TITLE_LINES = 100;

/** A row of an order history or a fund history. */
export interface HistoryRow {
  readonly time: number;
  /** The time has no zone of its own, so it is that of the bars. */
  readonly isLocal: boolean;
  readonly numbers: readonly [number, number];
  readonly symbol: string;
}

interface Spelling {
  readonly decimalMark: DecimalMark;
  readonly dateOrder: DateOrder | undefined;
}

function readTime(text: string, { dateOrder }: Spelling): Pick<HistoryRow, 'time' | 'isLocal'> {
  if (dateOrder === undefined && unorderedParts(text))
    throw new UserError(`${quote(text)} may begin with its day or its month; write it as YYYY-MM-DD`);
  const found = parseDateTime(text, dateOrder ?? 'ymd');
  if (found === undefined) throw new UserError(`${quote(text)} is not a date such as 2024-03-14 or 2024-03-14T09:30`);
  const isLocal = Number.isNaN(found.offsetMs);
  // A bare date takes effect on that day's first bar, and a bar that is complete at midnight is not that.
  return { time: found.written + (found.hasClock ? 0 : 1) - (isLocal ? 0 : found.offsetMs), isLocal };
}

function readNumber(text: string, { decimalMark }: Spelling): number {
  const value = parseNumber(text, decimalMark);
  if (Number.isNaN(value)) throw new UserError(`${quote(text)} is not a number`);
  return value;
}

function withSide(quantity: number, side: string): number {
  if (/^(s|sell|sold|sld|short|verkauf)$/i.test(side)) return -Math.abs(quantity);
  if (/^(b|buy|bought|bot|cover|kauf)$/i.test(side) && quantity > 0) return quantity;
  throw new UserError(`the side ${quote(side)} has to be sell, or buy with a quantity above 0`);
}

function readRow(cells: readonly string[], columns: HistoryColumns, spelling: Spelling): HistoryRow {
  const cell = (column: number): string => cells[column] ?? '';
  const when = readTime(`${cell(columns.date)} ${cell(columns.clock)}`.trim(), spelling);
  const [first, second] = columns.numbers.map((column) => readNumber(cell(column), spelling));
  const numbers = [columns.side < 0 ? first : withSide(first, cell(columns.side)), second] as const;
  return { ...when, numbers, symbol: cell(columns.symbol) };
}

function spellingOf(rows: readonly string[][], { date, numbers }: HistoryColumns, separator: string): Spelling {
  const dates = rows.map((row) => row[date] ?? '');
  const amounts = rows.flatMap((row) => numbers.map((column) => row[column] ?? ''));
  const isContinental = separator === ';' && amounts.some((amount) => amount.includes(','));
  return {
    decimalMark: decimalMarkOf(amounts) ?? (isContinental ? ',' : '.'),
    dateOrder: orderShownBy(dates) ?? (/^\d\d?\./.test(dates[0]) ? 'dmy' : undefined),
  };
}

/** The first line with a date and a number in at least three cells, and what separates those. */
function findFirstRow(lines: readonly string[]): { first: number; separator: Separator } | undefined {
  for (const [first, line] of lines.entries()) {
    const separator = SEPARATORS.find((each) => {
      const cells = each === ' ' || line.startsWith('#') ? [] : (splitCells(line, each) ?? []);
      return cells.length >= 3 && cells.some(isDate) && cells.some(isNumber);
    });
    if (separator !== undefined) return { first, separator };
  }
  return undefined;
}

/** Reads a CSV file of a time, two numbers and perhaps a symbol, with or without a header. */
export async function readHistory(file: string, format: HistoryFormat): Promise<HistoryRow[]> {
  const name = shownPath(file);
  const found = await stat(file);
  if (!found.isFile() || found.size > MAX_HISTORY_MB * 2 ** 20)
    throw new UserError(`a history is a file of at most ${MAX_HISTORY_MB} MB`, name);
  const lines = decodeText(await readFile(file)).split(/\r*\n|\r/);
  const { first: firstDated, separator } = findFirstRow(lines.slice(0, MAX_TITLE_LINES + 1)) ?? {};
  if (separator === undefined) throw new UserError(`it has no rows of ${format.columns}`, `${name}:1`);

  const table = lines.map((line) => (line.startsWith('#') ? [] : (splitCells(line, separator) ?? [line])));
  // A row with a bad date must not pass for a title.
  const first = table.findIndex((cells, index) => index === firstDated || cells.filter(isNumber).length >= 2);
  const rows: HistoryRow[] = [];
  let index = table.findLastIndex((cells, at) => at < first && cells.length >= 3);
  try {
    const columns = findHistoryColumns(table[index], table[first], format);
    const spelling = spellingOf(table.slice(first), columns, separator);
    for (index = first; index < table.length; index++) {
      if (table[index].length === 0) continue;
      const row = table[index].length < 3 ? undefined : readRow(table[index], columns, spelling);
      if (row === undefined || !format.accepts(...row.numbers)) throw new UserError(`a row is ${format.columns}`);
      if (row.time < (rows.at(-1)?.time ?? -Infinity))
        throw new UserError('the rows have to be in order, oldest first');
      rows.push(row);
    }
  } catch (error) {
    throw new UserError(describeError(error), `${name}:${index + 1}`);
  }
  return rows;
}

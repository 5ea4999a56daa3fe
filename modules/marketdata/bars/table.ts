import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../platform/files/text.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { type Separator, SEPARATORS, splitCells } from '../../../platform/spelling/cells.ts';
import { isClock, isDate } from '../../../platform/spelling/dates.ts';
import { isNumber } from '../../../platform/spelling/numbers.ts';
import { quote } from '../../../platform/text/format.ts';
import { readColumnName } from './column-names.ts';
import { missingPrices } from './price-columns.ts';

export const MAX_TITLE_LINES = 100;
/** The fewest cells of a bar: a date and four prices. */
const BAR_CELLS = 5;
const OTHER_CODE_PAGES = ['windows-1251', 'windows-1254', 'gb18030', 'big5', 'shift_jis', 'euc-kr'];

/** The top of a file, as cells. */
export interface Table {
  readonly separator: Separator;
  /** The columns' names; undefined if the file has none. */
  readonly header: readonly string[] | undefined;
  /** A second header line, with each column's symbol. */
  readonly symbols: readonly string[] | undefined;
  /** The first rows that hold prices. */
  readonly sample: readonly (readonly string[])[];
  /** The line of the header, or else of the first row. */
  readonly headerLine: number;
  /** How many lines come before the rows. */
  readonly headLines: number;
}

export const isEpoch = (cell: string): boolean => /^-?\d{8,19}(\.\d+)?$|^\d[.,]\d+e\+?\d+$/i.test(cell);

const isHeader = (cells: readonly string[]): boolean =>
  cells.length >= BAR_CELLS - 1 && missingPrices(cells.map(readColumnName)).length === 0;
const isHeaderLine = (line: string): boolean =>
  SEPARATORS.some((separator) => isHeader(splitCells(line, separator) ?? []));
const hasPrices = (cells: readonly string[]): boolean => cells.filter((cell) => /\d/.test(cell)).length >= BAR_CELLS;
const isRow = (cells: readonly string[]): boolean =>
  hasPrices(cells) &&
  cells.slice(0, 3).some((cell) => isDate(cell) || isEpoch(cell)) &&
  cells.filter(isNumber).length >= BAR_CELLS - 1;
const namesSymbols = (cells: readonly string[] | undefined): boolean => /^(tickers?|symbols?)$/i.test(cells?.[0] ?? '');

/** Names the columns that a header leaves out: backtrader's time of day, or R's row names. */
function completed(header: readonly string[], [row]: Table['sample']): readonly string[] {
  if (row === undefined) return header;
  const meanings = header.map((name) => readColumnName(name)?.meaning);
  const date = meanings.indexOf('time');
  if (date >= 0 && meanings[date + 1] !== 'time' && isDate(row[date]) && isClock(row[date + 1] ?? '')) {
    if (meanings[date + 1] !== undefined || row.length > header.length) return header.toSpliced(date + 1, 0, 'Time');
  }
  const isShifted =
    date < 0 ? meanings[0] !== undefined && isDate(row[0]) : !isDate(row[date]) && isDate(row[date + 1] ?? '');
  return row.length === header.length + 1 && isShifted ? ['', ...header] : header;
}

function tableAt(lines: readonly string[], index: number, separator: Separator, hasHeader: boolean): Table {
  const cellsAt = (at: number): string[] => splitCells(lines[at] ?? '', separator) ?? [];
  let headLines = hasHeader ? index + 1 : index;
  const symbols = hasHeader ? [cellsAt(index + 1), cellsAt(index - 1)].find(namesSymbols) : undefined;
  // Symbols, units and yfinance's lone "Date" may follow the names.
  while (headLines < lines.length && !/\d/.test(cellsAt(headLines)[0] ?? '') && !cellsAt(headLines).some(isNumber))
    headLines++;
  if (symbols && namesSymbols(cellsAt(headLines))) headLines++;
  if (symbols && cellsAt(headLines).length === 1 && !isDate(cellsAt(headLines)[0])) headLines++;
  const sample = lines
    .slice(headLines)
    .map((line) => splitCells(line, separator) ?? [])
    .filter(hasPrices);
  return {
    separator,
    header: hasHeader ? completed(cellsAt(index), sample) : undefined,
    symbols,
    sample,
    headerLine: index + 1,
    headLines,
  };
}

function notBars(lines: readonly string[], file: string): UserError {
  const index = lines.findIndex((line) => line.trim() !== '');
  if (index < 0) return new UserError('the file is empty, so it has no bars', `${file}:1`);
  const text = lines.join(' ').trim();
  const place = `${file}:${index + 1}`;
  if (text.includes('\0')) return new UserError('this is not a text file; save it as CSV', place);
  const kind = /^<(!|\?xml|html|head|body)/i.test(text) ? 'a web page' : /^[[{]/.test(text) ? 'JSON' : undefined;
  const start = quote(text.replace(/\s+/g, ' '));
  if (kind) return new UserError(`this is ${kind}, not rows of bars; did the download fail? It begins ${start}`, place);
  return new UserError(
    `there are no bars here: no line has a date, open, high, low and close. It begins ${start}`,
    place,
  );
}

/** Throws if a line names columns, but not those of a bar. To go by position then would be a guess. */
function refuseOtherHeader(lines: readonly string[], end: number, file: string, rowWidth = Infinity): void {
  for (let index = end - 1; index >= 0; index--) {
    for (const separator of SEPARATORS.filter((other) => other !== ' ')) {
      const cells = splitCells(lines[index], separator)?.filter((cell) => cell !== '') ?? [];
      if (cells.length < 2 || cells.some(isNumber) || /^\s*[#<[{]/.test(lines[index].replace(/<\w+>[,;\t]/, '')))
        continue;
      const names = cells.map(readColumnName);
      if (cells.length < rowWidth - 1 && names.filter((name) => name?.qualifier === '').length < 2) continue;
      const missing = missingPrices(names).join(', ');
      throw new UserError(
        `no column is named for the ${missing}; the names are ${quote(cells.join(', '))}`,
        `${file}:${index + 1}`,
      );
    }
  }
}

/** Finds the header, or else the first row, among a file's first lines. */
export function findTable(lines: readonly string[], file: string): Table {
  const end = Math.min(lines.length, MAX_TITLE_LINES + 1);
  for (let index = 0; index < end; index++) {
    const splits = SEPARATORS.filter((separator) => lines[index].includes(separator)).map((separator) => ({
      separator,
      cells: splitCells(lines[index], separator) ?? [],
    }));
    for (const { separator, cells } of splits) {
      if (isHeader(cells)) {
        const table = tableAt(lines, index, separator, true);
        // A title such as "Open, high, low and close" is followed by the real header.
        if (!lines.slice(index + 1, table.headLines).some(isHeaderLine)) return table;
      } else if (isRow(cells) && !lines[index].startsWith('#')) {
        refuseOtherHeader(lines, index, file, cells.length);
        return tableAt(lines, index, separator, false);
      }
    }
  }
  refuseOtherHeader(lines, end, file);
  throw notBars(lines, file);
}

/** Finds the table in a file's first bytes. Of the older code pages, the right one is that in which its header has sense. */
export function tableIn(bytes: Uint8Array, file: string): Table {
  const linesOf = (text: string): string[] => text.split(/\r*\n/);
  try {
    return findTable(linesOf(decodeText(bytes)), file);
  } catch (error) {
    for (const codePage of isUtf8(bytes) ? [] : OTHER_CODE_PAGES) {
      const lines = linesOf(new TextDecoder(codePage).decode(bytes));
      if (lines.slice(0, MAX_TITLE_LINES + 1).some(isHeaderLine)) return findTable(lines, file);
    }
    throw error;
  }
}

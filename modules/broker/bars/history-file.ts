import { readFile, stat } from 'node:fs/promises';
import { shownPath } from '../../../platform/files/locate.ts';
import { decodeText } from '../../../platform/files/text.ts';
import { DAY_MS, parseDay } from '../../../platform/files/zones.ts';
import { describeError, UserError } from '../../../platform/model/errors.ts';
import { quote } from '../../../platform/text/format.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';

export const MAX_HISTORY_MB = 16;

/** A row of an order history or a fund history. */
export interface HistoryRow {
  readonly time: number;
  /** The time has no zone of its own, so it is that of the bars. */
  readonly isLocal: boolean;
  readonly numbers: readonly [number, number];
  readonly symbol: string;
}

export interface HistoryFormat {
  /** The columns in words. */
  readonly columns: string;
  accepts(first: number, second: number): boolean;
}

function readTime(text: string): Pick<HistoryRow, 'time' | 'isLocal'> {
  const [, day = text, clock, fraction = '', zone] =
    /^([\d-]+)(?:[T ]([\d:]+)(\.\d+)?\s*(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const offsetMs = zone === undefined || zone === 'Z' ? 0 : Number(`${zone[0]}1`) * parseTimeOfDay(zone.slice(1));
  // A bare date takes effect on that day's first bar, and a bar that is complete at midnight is not that.
  const sinceMidnight = clock === undefined ? 1 : parseTimeOfDay(clock) + Number(`0${fraction}`) * 1000;
  return { time: parseDay(day) + Math.min(sinceMidnight, DAY_MS) - offsetMs, isLocal: zone === undefined };
}

function readNumber(text: string, delimiter: string): number {
  const plain = delimiter === ',' ? text : text.replace(',', '.');
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d\d?)?$/i.test(plain)) throw new UserError(`${quote(text)} is not a number`);
  return Number(plain);
}

function readRow(cells: readonly string[], delimiter: string, format: HistoryFormat): HistoryRow {
  if (cells.length < 3) throw new UserError(`a row is ${format.columns}`);
  const when = readTime(cells[0]);
  const numbers = [readNumber(cells[1], delimiter), readNumber(cells[2], delimiter)] as const;
  if (!format.accepts(...numbers)) throw new UserError(`a row is ${format.columns}`);
  return { ...when, numbers, symbol: cells[3] ?? '' };
}

/** Reads a CSV file of a time, two numbers and perhaps a symbol, with or without a header. */
export async function readHistory(file: string, format: HistoryFormat): Promise<HistoryRow[]> {
  const name = shownPath(file);
  const found = await stat(file);
  if (!found.isFile() || found.size > MAX_HISTORY_MB * 2 ** 20)
    throw new UserError(`a history is a file of at most ${MAX_HISTORY_MB} MB`, name);
  const { parse } = await import('csv-parse/sync');
  const lines = decodeText(await readFile(file)).split(/\r\n?|\n/);
  const sample = lines.findLast((line) => /\d/.test(line)) ?? '';
  const delimiter = /[;\t|]/.exec(sample)?.[0] ?? ',';
  const rows: HistoryRow[] = [];
  lines.forEach((line, index) => {
    try {
      const cells = line.includes('"') ? parse(line, { delimiter, trim: true })[0] : line.split(delimiter);
      if (cells.every((cell) => cell.trim() === '') || (rows.length === 0 && !/^\s*\d/.test(cells[0]))) return;
      const row = readRow(
        cells.map((cell) => cell.trim()),
        delimiter,
        format,
      );
      if (row.time < (rows.at(-1)?.time ?? -Infinity))
        throw new UserError('the rows have to be in order, oldest first');
      rows.push(row);
    } catch (error) {
      throw new UserError(describeError(error), `${name}:${index + 1}`);
    }
  });
  if (rows.length === 0) throw new UserError(`it has no rows of ${format.columns}`, name);
  return rows;
}

import { UserError } from '../../../platform/model/errors.ts';
import { folded, isClock, isDate } from '../../../platform/spelling/dates.ts';

/** What the rows of one kind of history hold. */
export interface HistoryFormat {
  /** The columns in words. */
  readonly columns: string;
  /** What a header may call each of the two numbers. */
  readonly names: readonly [RegExp, RegExp];
  accepts(first: number, second: number): boolean;
}

/** Where a row's values are; -1 for a column that the file lacks. */
export interface HistoryColumns {
  readonly date: number;
  readonly clock: number;
  readonly numbers: readonly number[];
  readonly side: number;
  readonly symbol: number;
}

/** Goes by the header if that names both numbers, and else by position. */
export function findHistoryColumns(
  header: readonly string[] | undefined,
  row: readonly string[],
  format: HistoryFormat,
): HistoryColumns {
  const names = (header ?? []).map((name) => folded(name).replace(/[^a-z]/g, ''));
  const find = (pattern: RegExp): number => names.findIndex((name) => pattern.test(name));
  const named = format.names.map(find);
  const side = find(/^(side|action|direction|buysell)$/);
  const clock = row.findIndex(isClock);
  if (!named.includes(-1)) {
    const dated = [...row.keys()].find((column) => !named.includes(column) && isDate(row[column]));
    return { date: dated ?? 0, clock, numbers: named, side, symbol: find(/^(symbol|ticker|instrument|pair)$/) };
  }
  const first = clock === 1 ? 2 : 1;
  if (side >= 0 || named.some((column, at) => column >= 0 && column !== first + at))
    throw new UserError(`this header does not tell which column is which; a row is ${format.columns}`);
  return { date: 0, clock: first === 2 ? 1 : -1, numbers: [first, first + 1], side, symbol: first + 2 };
}

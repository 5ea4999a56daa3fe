import type { Options } from 'csv-parse';

/** In the order in which they win a tie: a comma may be a decimal mark. */
const SEPARATORS = [';', '\t', '|', ','];
const SAMPLE_LINES = 200;
/** How spreadsheets name the separator, on a line of its own. */
const DECLARATION = /^"?sep=(.)"?\s*$/i;

const COMMA_NUMBER = /^[+-]?(\d+|\d{1,3}([. \u00a0\u202f]\d{3})+)(,\d+)?$/;
const CLEAR_DECIMAL_COMMA = /^[+-]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}|\d{1,3}(\.\d{3})+),\d+)$/;
const CLEAR_DECIMAL_POINT = /^[+-]?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,}|\d{1,3}(,\d{3})+)\.\d+)$/;

/** The separator that parts most of the first lines into the same number of cells, and the line to begin at. */
export function dialectOf(start: string): Pick<Options, 'from_line'> & { delimiter: string } {
  const lines = start.replace(/"[^"]*"/g, '').split('\n', SAMPLE_LINES);
  const declared = DECLARATION.exec(start.slice(0, start.indexOf('\n')))?.[1];
  if (declared !== undefined) return { delimiter: declared, from_line: 2 };
  const agreement = (separator: string): number => {
    const linesByWidth = new Map<number, number>();
    for (const { length } of lines.map((line) => line.split(separator)))
      if (length > 1) linesByWidth.set(length, (linesByWidth.get(length) ?? 0) + 1);
    return Math.max(0, ...linesByWidth.values());
  };
  const scores = SEPARATORS.map(agreement);
  const best = Math.max(...scores);
  // One stray separator in a file of one column does not count.
  const isClear = best * 2 >= lines.filter((line) => line.trim() !== '').length;
  return { delimiter: isClear ? SEPARATORS[scores.indexOf(best)] : ',' };
}

/** The index of the header among the first rows, which have no empty cells at their ends. Titles stand alone on a row. */
export function headerIndex(rows: readonly (readonly string[])[]): number {
  const index = rows.findIndex(({ length }) => length > 1);
  const below = rows.slice(index, index + SAMPLE_LINES);
  return index > 0 && below.filter(({ length }) => length > 1).length * 2 > below.length ? index : 0;
}

/** Whether the row that should be the header holds values: more than half of it is numbers, and some have decimals. */
export function isData(row: readonly string[]): boolean {
  const numbers = row.filter((cell) => /^[+-]?\d[\d.,]*$/.test(cell));
  return numbers.length * 2 > row.length && numbers.some((cell) => /^[+-]?\d+[.,]\d+$/.test(cell));
}

/** The one header that yfinance's three lines stand for: the figures, the tickers, and the name of the dates' column. */
export function yfinanceHeader([first, second, third]: readonly (readonly string[] | undefined)[]):
  | string[]
  | undefined {
  const [figures, tickers] = first?.[0] === 'Ticker' ? [second, first] : [first, second];
  if (figures?.[0] !== 'Price' || tickers?.[0] !== 'Ticker' || third?.length !== 1) return undefined;
  const isOneTicker = new Set(tickers.slice(1)).size === 1;
  return figures.map((name, column) => (column === 0 ? third[0] : isOneTicker ? name : `${name}_${tickers[column]}`));
}

/** A name for each column: `column3` for one that has none, and `Volume_2` for the second of its name. */
export function columnNames(header: readonly string[]): string[] {
  const names = new Set<string>();
  const repeats = new Map<string, number>();
  header.forEach((cell, index) => {
    const base = cell || `column${index + 1}`;
    let name = base;
    while (names.has(name)) name = `${base}_${repeats.set(base, (repeats.get(base) ?? 1) + 1).get(base)}`;
    names.add(name);
  });
  return [...names];
}

/** Whether the file writes `1.234,5`. Where no cell settles it, a file of semicolons with a comma in a number does. */
export function hasDecimalCommas(rows: readonly (readonly string[])[], separator: string): boolean {
  const cells = rows.slice(0, SAMPLE_LINES).flat();
  if (cells.some((cell) => CLEAR_DECIMAL_POINT.test(cell))) return false;
  return cells.some((cell) => CLEAR_DECIMAL_COMMA.test(cell) || (separator === ';' && /^[+-]?\d+,\d+$/.test(cell)));
}

export function withDecimalPoint(cell: string): string {
  return COMMA_NUMBER.test(cell) ? cell.replace(/[^\d,+-]/g, '').replace(',', '.') : cell;
}

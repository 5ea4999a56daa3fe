import { type ColumnName, type Meaning, PRICES } from './column-names.ts';

/** Where one symbol's numbers are in a row; -1 for a column that the file lacks. */
export interface PriceColumns {
  /** Given if the header names it. */
  readonly symbol: string | undefined;
  readonly open: number;
  readonly high: number;
  readonly low: number;
  readonly close: number;
  readonly adjClose: number;
  readonly volume: number;
}

export type Names = readonly (ColumnName | undefined)[];

const CLOSES: readonly Meaning[] = ['close', 'last', 'price'];
const SIDES = ['mid', 'bid', 'ask'];

function find(names: Names, meanings: readonly Meaning[], fits: (name: ColumnName, column: number) => boolean): number {
  const columns = meanings.map((meaning) => names.findIndex((name, at) => name?.meaning === meaning && fits(name, at)));
  return columns.find((column) => column >= 0) ?? -1;
}

function columnsOf(
  names: Names,
  belongs: (name: ColumnName, column: number) => boolean,
  symbol?: string,
): PriceColumns {
  const [open, high, low] = PRICES.map((price) => find(names, [price], belongs));
  const [close, adjClose, volume] = [CLOSES, ['adjClose'] as const, ['volume', 'sales'] as const].map((meanings) =>
    find(names, meanings, belongs),
  );
  return { symbol, open, high, low, close, adjClose, volume };
}

const isComplete = (columns: PriceColumns): boolean => PRICES.every((price) => columns[price] >= 0);

/** The prices that no column is named for. */
export function missingPrices(names: Names): string[] {
  const columns = columnsOf(names, () => true);
  return PRICES.filter((price) => columns[price] < 0);
}

/** The columns of each symbol, where a second header line has a symbol for each column. */
export function columnsBySymbol(names: Names, symbols: readonly string[]): PriceColumns[] {
  return [...new Set(symbols.slice(1))]
    .map((symbol) => columnsOf(names, (_, column) => symbols[column] === symbol, symbol))
    .filter(isComplete);
}

/**
 * The sets of price columns: one as a rule, or one for each symbol with names such as `AAPL.Open`.
 * `hasValues` tells whether a column holds more than zeros.
 */
export function findPriceColumns(names: Names, hasValues: (column: number) => boolean): PriceColumns[] {
  const qualifiers = new Set(names.flatMap((name) => (name?.meaning === 'open' ? [name.qualifier] : [])));
  const sets = [...qualifiers]
    .map((qualifier) => columnsOf(names, (name) => name.qualifier === qualifier, qualifier))
    .filter(isComplete);
  const one = ['', ...SIDES]
    .map((wanted) => sets.find(({ symbol }) => symbol!.toLowerCase() === wanted))
    .find((set) => set !== undefined);
  // `Open (USD)` and `Open (EUR)` are one symbol, for they have no volumes of their own.
  if (one === undefined && sets.length > 1 && sets.every(({ volume }) => volume >= 0)) return sets;

  const any = columnsOf(names, () => true);
  const chosen = one ?? sets[0] ?? any;
  if (!isComplete(chosen)) return [];
  const [volume, ticks] = [chosen.volume >= 0 ? chosen.volume : any.volume, find(names, ['ticks'], () => true)];
  return [
    {
      ...chosen,
      symbol: undefined,
      adjClose: chosen.adjClose >= 0 ? chosen.adjClose : any.adjClose,
      volume: ticks >= 0 && (volume < 0 || !hasValues(volume)) ? ticks : volume,
    },
  ];
}

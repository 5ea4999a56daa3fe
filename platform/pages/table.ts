/** How a page shows a column. `tag` is a word of a known set, `clock` a time of day, `gain` money coloured by its sign. */
export type ColumnKind = 'text' | 'prose' | 'code' | 'tag' | 'time' | 'clock' | 'number' | 'average' | 'money' | 'gain';
export type Column = readonly [label: string, kind: ColumnKind];
export type Cell = string | number | null;

/** A table as a page gets it. */
export interface Table {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
  /** How many rows there were before some were left out. */
  readonly total: number;
}

/** Each column with the way to its cell. */
export type Layout<Item> = readonly (readonly [...Column, cellOf: (item: Item) => unknown])[];

export const MAX_CELL_LENGTH = 2000;

/** Strategies can send any object under any `type`, so no field is taken on trust. */
function cell(value: unknown): Cell {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value !== 'string') return null;
  return value.length > MAX_CELL_LENGTH ? `${value.slice(0, MAX_CELL_LENGTH)}…` : value;
}

export function tableOf<Item>(layout: Layout<Item>, items: readonly Item[], total = items.length): Table {
  return {
    columns: layout.map(([label, kind]) => [label, kind]),
    rows: items.map((item) => layout.map((column) => cell(column[2](item)))),
    total,
  };
}

/** A module's own name, the last part of its URN. */
export function nameOf(urn: unknown): string {
  return typeof urn === 'string' ? urn.slice(urn.lastIndexOf(':') + 1) : '';
}

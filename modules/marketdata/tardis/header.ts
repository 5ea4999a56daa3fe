import type { CellRows } from '../../../platform/files/cell-rows.ts';

/** `local_timestamp`, `localTimestamp` and `Local Timestamp` are one name. */
const keyOf = (name: string): string => name.replace(/[\s_-]/g, '').toLowerCase();

/** The names of a file's columns. */
export class Header {
  private readonly keys: readonly string[];
  private readonly symbolColumn: number;
  private readonly symbolName: string;

  /** Reads the row that `rows` stands at. */
  constructor(private readonly rows: CellRows) {
    this.keys = rows.cells().map(keyOf);
    this.symbolColumn = this.optionalColumn('symbol');
    this.symbolName = rows.text(this.symbolColumn);
  }

  has(name: string): boolean {
    return this.keys.includes(keyOf(name));
  }

  /** Throws if one is missing. */
  columns(...names: string[]): number[] {
    const missing = names.filter((name) => !this.has(name));
    if (missing.length > 0) throw this.rows.error(`the header has no column ${missing.join(' and no ')}`);
    return names.map((name) => this.keys.indexOf(keyOf(name)));
  }

  /** One that is missing reads as empty. */
  optionalColumn(name: string): number {
    return this.has(name) ? this.keys.indexOf(keyOf(name)) : this.keys.length;
  }

  /** Whether the row at hand is the header again. */
  get isRepeated(): boolean {
    const { rows } = this;
    if (rows.text(this.symbolColumn) !== this.symbolName) return false;
    return rows.cells().every((cell, column) => keyOf(cell) === this.keys[column]);
  }

  /** Throws unless the row at hand has a cell, full or empty, for each name, and nothing beyond. */
  checkWidth(): void {
    const { rows, keys } = this;
    if (rows.columns > keys.length || rows.width < keys.length)
      throw rows.error(`the header has ${keys.length} columns, but this row has ${rows.width}`);
  }
}

import { Recent } from '../pages/recent.ts';
import { type Layout, type Table, tableOf } from '../pages/table.ts';

/** A table keeps this many rows from its beginning, and as many from its end. */
export const ROWS_AT_EACH_END = 500;
export const MAX_TABLE_BYTES = 240_000;

/** JSON that is safe inside a script element. */
export function embeddedJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

/** The first and the last items of a list that has no bound. */
export class Excerpt<Item> {
  private readonly first: Item[] = [];
  private readonly last = new Recent<Item>(ROWS_AT_EACH_END);

  constructor(private readonly layout: Layout<Item>) {}

  get total(): number {
    return this.first.length + this.last.total;
  }

  add(item: Item): void {
    if (this.first.length < ROWS_AT_EACH_END) this.first.push(item);
    else this.last.add(item);
  }

  /** With long texts in them, more rows go from the middle. */
  table(): Table {
    const table = tableOf(this.layout, [...this.first, ...this.last.values()], this.total);
    const { rows } = table;
    const bytesOf = (row: number): number => Buffer.byteLength(embeddedJson(rows[row])) + 1;
    for (let kept = 0, bytes = 0; 2 * kept < rows.length; kept++) {
      bytes += bytesOf(kept) + bytesOf(rows.length - 1 - kept);
      if (bytes >= MAX_TABLE_BYTES) return { ...table, rows: rows.toSpliced(kept, rows.length - 2 * kept) };
    }
    return table;
  }
}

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
    let { rows } = table;
    while (Buffer.byteLength(embeddedJson(rows)) > MAX_TABLE_BYTES) {
      const kept = Math.floor(rows.length / 3);
      rows = [...rows.slice(0, kept), ...rows.slice(rows.length - kept)];
    }
    return { ...table, rows };
  }
}

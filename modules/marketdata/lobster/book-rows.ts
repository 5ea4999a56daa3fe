import type { NumberRows } from '../../../platform/files/number-rows.ts';
import { SideMirror } from '../../../platform/market/side-mirror.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Side } from '../../../platform/model/market.ts';
import { PRICE_SCALE } from './format.ts';

const EMPTY_PRICE = 9_999_999_999;
const COLUMNS_PER_LEVEL = 4;

/** The `orderbook` file. It turns each row into the level updates that make the book equal to that row. */
export class BookRows {
  private readonly asks: SideMirror;
  private readonly bids: SideMirror;
  /** Of the first row. */
  private columns: number | undefined;

  constructor(
    readonly rows: NumberRows,
    symbol: string,
  ) {
    this.asks = new SideMirror(symbol, 'sell');
    this.bids = new SideMirror(symbol, 'buy');
  }

  /** Moves to the next row, past a header; false if `rows` needs a refill first. */
  next(): boolean {
    while (this.rows.next()) if (this.columns !== undefined || !this.rows.isHeading()) return true;
    return false;
  }

  /** Moves to the next row; false at the end of the file. */
  async advance(): Promise<boolean> {
    while (!this.next()) if (!(await this.rows.refill())) return false;
    return true;
  }

  /** Takes in the row at hand, and throws unless it is whole. */
  read(): void {
    const { rows } = this;
    const { values, columns } = rows;
    if (columns % COLUMNS_PER_LEVEL !== 0)
      throw rows.error(`a row has four columns for each level, not ${columns} in all`);
    if (columns !== (this.columns ??= columns))
      throw rows.error(`the first row has ${this.columns} columns, but this one has ${columns}`);
    for (let column = 0; column < columns; column += 2) {
      const price = values[column];
      const size = values[column + 1];
      if (!Number.isInteger(price)) throw rows.cellError(column, `price in column ${column + 1}`, 'a whole number');
      if (!(size >= 0)) throw rows.cellError(column + 1, `size in column ${column + 2}`, 'a number from 0 up');
      if (size === 0 || Math.abs(price) === EMPTY_PRICE) continue;
      if (!(column % COLUMNS_PER_LEVEL === 0 ? this.asks : this.bids).show(price / PRICE_SCALE, size))
        throw rows.cellError(column, `price in column ${column + 1}`, 'worse than that of the level before');
    }
  }

  /** The message has just changed the level at `price` on `side`, which may have left it at any size. */
  write(writer: FeedWriter, side: Side, price: number): void {
    this.asks.write(writer, side === 'sell' ? price : NaN);
    this.bids.write(writer, side === 'buy' ? price : NaN);
  }
}

import { NumberRows } from '../../../platform/files/number-rows.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Side } from '../../../platform/model/market.ts';

export const PRICE_SCALE = 10_000;
const EMPTY_PRICE = 9_999_999_999;

/** The `orderbook` file. It turns each row into the level updates that make the book equal to that row. */
export class BookRows {
  /** The last row's sizes by scaled price. */
  private sizes: Record<Side, Map<number, number>> = { buy: new Map(), sell: new Map() };

  constructor(
    readonly rows: NumberRows,
    private readonly symbol: string,
  ) {}

  /** Throws unless the row that `rows` has just read is whole. */
  check(): void {
    const { rows } = this;
    if (rows.columns % 4 !== 0) throw rows.error(`a row has four columns for each level, not ${rows.columns} in all`);
    for (let column = 0; column < rows.columns; column++) {
      const isSize = column % 2 === 1;
      if (!Number.isFinite(rows.values[column]) || (isSize && rows.values[column] < 0)) {
        throw rows.cellError(column, `${isSize ? 'size' : 'price'} in column ${column + 1}`, 'a number');
      }
    }
  }

  /** The message has just changed the level at `price` on `side`, which may have left it at any size. */
  write(writer: FeedWriter, side: Side, price: number): void {
    this.sizes[side].set(price, NaN);
    this.writeSide(writer, 'sell', 0);
    this.writeSide(writer, 'buy', 2);
  }

  private writeSide(writer: FeedWriter, side: Side, firstColumn: number): void {
    const { values, columns } = this.rows;
    const before = this.sizes[side];
    const now = new Map<number, number>();
    for (let column = firstColumn; column < columns; column += 4) {
      if (Math.abs(values[column]) !== EMPTY_PRICE && values[column + 1] > 0)
        now.set(values[column], values[column + 1]);
    }
    for (const price of before.keys()) if (!now.has(price)) writer.level(this.symbol, side, price / PRICE_SCALE, 0);
    for (const [price, size] of now)
      if (before.get(price) !== size) writer.level(this.symbol, side, price / PRICE_SCALE, size);
    this.sizes[side] = now;
  }
}

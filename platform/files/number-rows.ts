import { CellRows, MAX_COLUMNS, POWERS_OF_TEN } from './cell-rows.ts';
import { CR, LF } from './line-source.ts';

const [COMMA, MINUS, DOT, ZERO] = [0x2c, 0x2d, 0x2e, 0x30];
/** A double holds any whole number of this many digits. */
const MAX_FAST_DIGITS = 15;

/** Reads a file of rows of numbers. A plain row is split and read in one pass; any other takes the way of `CellRows`. */
export class NumberRows extends CellRows {
  /** The row that was read last; a cell that is no number is NaN. */
  readonly values = new Float64Array(MAX_COLUMNS);

  override cells(): string[] {
    super.readRow();
    return super.cells();
  }

  protected override readRow(): boolean {
    if (this.readPlainRow()) return true;
    if (!super.readRow()) return false;
    for (let column = 0; column < this.columns; column++) this.values[column] = this.number(column);
    return true;
  }

  private readPlainRow(): boolean {
    const { block, values } = this;
    let at = this.position;
    for (let column = 0; column < MAX_COLUMNS;) {
      const negative = block[at] === MINUS;
      if (negative) at++;
      const start = at;
      let digits = 0;
      let decimals = 0;
      let byte: number;
      while ((byte = block[at++] - ZERO) >>> 0 < 10) digits = digits * 10 + byte;
      let count = at - 1 - start;
      if (byte === DOT - ZERO) {
        const point = at;
        while ((byte = block[at++] - ZERO) >>> 0 < 10) digits = digits * 10 + byte;
        count += decimals = at - 1 - point;
      }
      if (count === 0 || count > MAX_FAST_DIGITS) return false;
      if (decimals > 0) digits /= POWERS_OF_TEN[decimals];
      values[column++] = negative ? -digits : digits;
      if (byte === COMMA - ZERO) continue;
      if (byte === CR - ZERO) byte = block[at++] - ZERO;
      if (byte !== LF - ZERO) return false;
      this.position = at;
      this.columns = column;
      return true;
    }
    return false;
  }
}

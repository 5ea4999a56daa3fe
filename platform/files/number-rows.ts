import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { CR, LF, LineSource } from './line-source.ts';
import { shownPath } from './locate.ts';
import { decodeText } from './text.ts';

const [COMMA, MINUS, DOT, ZERO] = [0x2c, 0x2d, 0x2e, 0x30];
/** With up to 15 digits, digits / 10^n is the double nearest to the decimal. */
const MAX_FAST_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_FAST_DIGITS + 1 }, (_, power) => 10 ** power);
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAX_COLUMNS = 4096;

/**
 * Reads a file of rows of numbers. Plain rows take a byte loop that makes no strings;
 * any other, with quotes, spaces, semicolons or exponents, takes a slow path.
 */
export class NumberRows {
  /** The row that was read last; a cell that is no number is NaN. */
  readonly values = new Float64Array(MAX_COLUMNS);
  columns = 0;
  line = 0;
  private block: Buffer = Buffer.alloc(0);
  private rowStart = 0;
  private position = 0;

  private constructor(readonly source: LineSource) {}

  static async open(path: string): Promise<NumberRows> {
    return new NumberRows(await LineSource.open(path));
  }

  /** Loads more of the file; false at its end. */
  async refill(): Promise<boolean> {
    const block = await this.source.next();
    [this.block, this.position] = [block ?? Buffer.alloc(0), 0];
    return block !== undefined;
  }

  /** Reads the next row that is not blank; false if a `refill` is needed first. */
  next(): boolean {
    while (this.position < this.block.length) {
      this.line++;
      this.rowStart = this.position;
      if (this.readPlainRow() || this.readAnyRow()) return true;
    }
    return false;
  }

  /** The text of the last row's cells, for messages. */
  cells(): string[] {
    const text = decodeText(this.block.subarray(this.rowStart, this.block.indexOf(LF, this.rowStart))).trim();
    const separator = /[;\t|]/.exec(text)?.[0] ?? ',';
    const cells = text.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
    return separator === ',' ? cells : cells.map((cell) => cell.replace(',', '.'));
  }

  error(cause: string): UserError {
    const torn = this.source.endedMidLine ? '; the file ends in the middle of this line' : '';
    return new UserError(`${cause}${torn}`, `${shownPath(this.source.path)}:${this.line}`);
  }

  cellError(column: number, name: string, expected: string): UserError {
    return this.error(`the ${name} is ${quote(this.cells()[column] ?? '')}, not ${expected}`);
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

  private readAnyRow(): boolean {
    const cells = this.cells();
    this.position = this.block.indexOf(LF, this.rowStart) + 1;
    while (cells.at(-1) === '') cells.pop();
    if (cells.length > MAX_COLUMNS) throw this.error(`a row has at most ${MAX_COLUMNS} columns`);
    cells.forEach((cell, column) => (this.values[column] = NUMBER.test(cell) ? Number(cell) : NaN));
    this.columns = cells.length;
    return cells.length > 0;
  }
}

import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { LF, LineSource } from './line-source.ts';
import { shownPath } from './locate.ts';
import { decodeText } from './text.ts';

const [SPACE, QUOTE, HASH, COMMA, MINUS, DOT, ZERO, SEMICOLON] = Buffer.from(' "#,-.0;');
export const MAX_COLUMNS = 4096;
/** A whole number that a double holds exactly, over a power of ten that it does too, is the double nearest the decimal. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_HEADING_LINES = 10;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Such as #N/A and #DIV/0!, which are no comments. */
const SPREADSHEET_ERROR = /^#([A-Z/0]+[!?]|N\/?[AV]|#+)$/;
/** Outside a file of semicolons, the comma of 1,234 could as well set off thousands. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/**
 * Reads a file of rows, one a line, and makes no string of a cell until it is asked to. The cells may be quoted or
 * padded, and parted by commas, semicolons, tabs or bars. Rows that are blank or begin with `#` are passed over.
 */
export class CellRows {
  /** How many cells the last row has, less the empty ones at its end. */
  columns = 0;
  /** With them. */
  width = 0;
  line = 0;
  protected block: Buffer = Buffer.alloc(0);
  protected position = 0;
  protected rowStart = 0;
  private separator: number | undefined;
  /** After one of them, a point sets off thousands, and such a cell is refused. */
  private hasDecimalCommas = false;
  private readonly starts = new Int32Array(MAX_COLUMNS);
  private readonly ends = new Int32Array(MAX_COLUMNS);
  /** What each column held last: most rows repeat the symbol and the side of the row before. */
  private readonly texts: string[] = [];

  constructor(readonly source: LineSource) {}

  static async open<Rows>(this: new (source: LineSource) => Rows, path: string): Promise<Rows> {
    return new this(await LineSource.open(path));
  }

  /** Loads more of the file; false at its end. */
  async refill(): Promise<boolean> {
    const block = await this.source.next().catch((error: unknown) => {
      throw error instanceof UserError && this.line > 0
        ? new UserError(error.message, this.place(this.line + 1))
        : error;
    });
    [this.block, this.position] = [block ?? Buffer.alloc(0), 0];
    return block !== undefined;
  }

  /** Reads the next row; false if a `refill` is needed first. */
  next(): boolean {
    while (this.position < this.block.length) {
      this.line++;
      this.rowStart = this.position;
      if (this.readRow()) return true;
    }
    return false;
  }

  /** Makes `next` read the last row again. */
  unread(): void {
    this.position = this.rowStart;
    this.line--;
  }

  isEmpty(column: number): boolean {
    return column >= this.columns || this.starts[column] === this.ends[column];
  }

  text(column: number): string {
    if (this.isEmpty(column)) return '';
    const { block } = this;
    const start = this.starts[column];
    const length = this.ends[column] - start;
    const last = this.texts[column] ?? '';
    let same = 0;
    while (same < length && same < last.length && last.charCodeAt(same) === block[start + same]) same++;
    if (same === length && same === last.length) return last;
    const bytes = block.subarray(start, start + length);
    const text = bytes.every((byte) => byte < 0x80) ? bytes.toString() : decodeText(bytes).trim();
    return (this.texts[column] = text.replaceAll('""', '"'));
  }

  /** NaN if the cell is no number. */
  number(column: number): number {
    if (this.isEmpty(column)) return NaN;
    const { block } = this;
    const end = this.ends[column];
    const negative = block[this.starts[column]] === MINUS;
    const start = this.starts[column] + (negative ? 1 : 0);
    let digits = 0;
    let point = -1;
    for (let at = start; at < end; at++) {
      const digit = block[at] - ZERO;
      if (digit >>> 0 < 10) digits = digits * 10 + digit;
      else if (digit === DOT - ZERO && point < 0 && at > start && !this.hasDecimalCommas) point = at + 1;
      else return this.unusualNumber(column);
    }
    const decimals = point < 0 ? 0 : end - point;
    if (start === end || digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length)
      return this.unusualNumber(column);
    return (negative ? -digits : digits) / POWERS_OF_TEN[decimals];
  }

  cells(): string[] {
    return Array.from({ length: this.columns }, (_, column) => this.text(column));
  }

  /** Whether the row could be a title or a header: it stands near the top, and has no number and no markup in it. */
  isHeading(): boolean {
    return this.line <= MAX_HEADING_LINES && !this.cells().some((cell) => NUMBER.test(cell) || cell.startsWith('<'));
  }

  error(cause: string): UserError {
    const torn = this.source.endedMidLine ? '; the file ends in the middle of this line' : '';
    return new UserError(`${cause}${torn}`, this.place());
  }

  cellError(column: number, name: string, expected: string): UserError {
    return this.error(`the ${name} is ${quote(this.cells()[column] ?? '')}, not ${expected}`);
  }

  place(line = this.line): string {
    return `${shownPath(this.source.path)}:${line}`;
  }

  /** Splits the row at `rowStart` and moves past it. False if there is nothing in it. */
  protected readRow(): boolean {
    const { block } = this;
    const separator = this.separator ?? this.findSeparator();
    let start = this.rowStart;
    let isQuoted = false;
    this.columns = 0;
    let column = 0;
    for (let at = start; ; at++) {
      const byte = block[at];
      if (byte === QUOTE) isQuoted = !isQuoted;
      if (byte !== LF && (byte !== separator || isQuoted)) continue;
      if (column === MAX_COLUMNS) throw this.error(`a row has at most ${MAX_COLUMNS} columns`);
      if (this.markCell(column++, start, at)) this.columns = column;
      start = at + 1;
      if (byte === LF) break;
    }
    this.position = start;
    this.width = column;
    return this.columns > 0 && (block[this.rowStart] !== HASH || (column > 1 && SPREADSHEET_ERROR.test(this.text(0))));
  }

  /** False if the cell is empty. */
  private markCell(column: number, from: number, to: number): boolean {
    const { block } = this;
    let start = from;
    let end = to;
    while (start < end && (block[start] <= SPACE || block[start] === QUOTE)) start++;
    while (start < end && (block[end - 1] <= SPACE || block[end - 1] === QUOTE)) end--;
    this.starts[column] = start;
    this.ends[column] = end;
    return start < end;
  }

  /** A title says little about the rows below it, so the separator is fixed only by a row of four cells or more. */
  private findSeparator(): number {
    const row = this.block.toString('latin1', this.rowStart, this.block.indexOf(LF, this.rowStart));
    const bare = row.replace(/"[^"]*"/g, '').trimEnd();
    const found = row.startsWith('#') ? undefined : [';', '\t', '|', ','].find((mark) => bare.split(mark).length > 3);
    this.separator = found?.charCodeAt(0);
    return this.separator ?? COMMA;
  }

  private unusualNumber(column: number): number {
    const cell = this.text(column).replace('\u2212', '-');
    const text = this.separator === SEMICOLON || !MAYBE_THOUSANDS.test(cell) ? cell.replace(',', '.') : cell;
    const value = NUMBER.test(text) ? Number(text) : NaN;
    if (!Number.isFinite(value) || (this.hasDecimalCommas && cell.includes('.'))) return NaN;
    this.hasDecimalCommas ||= text !== cell;
    return value;
  }
}

import { UserError } from '../../../platform/model/errors.ts';

/** The places in `Row.time`, which mean what the fields of a `WrittenTime` do. */
export const WRITTEN = 0;
export const OFFSET = 1;

/** The row at hand. Its numbers are in typed arrays, so that handing them on allocates nothing. */
export class Row {
  line = 0;
  /** Empty if the file has no column for it. */
  symbol = '';
  readonly time = new Float64Array(2);
  /** By column; NaN where a value is missing. */
  readonly numbers: Float64Array;

  constructor(
    readonly file: string,
    width: number,
  ) {
    this.numbers = new Float64Array(width);
  }

  error(cause: string, line = this.line): UserError {
    return new UserError(cause, `${this.file}:${line}`);
  }
}

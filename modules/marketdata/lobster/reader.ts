import { NumberRows } from '../../../platform/files/number-rows.ts';
import { RowReader } from '../../../platform/market/row-reader.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { ReaderThread } from '../../../platform/market/tape-source.ts';
import { opposite, type Side, type Time } from '../../../platform/model/market.ts';
import { BookRows } from './book-rows.ts';
import { Kind, PRICE_SCALE } from './format.ts';
import { MessageRows } from './message-rows.ts';

const COLUMNS = 6;
/** A halt message has its meaning in the price column: -1, 0 or 1. */
const HALT_STATUSES = ['halted', 'quoting', 'trading'] as const;

export interface LobsterFiles {
  readonly path: string;
  readonly bookPath: string | undefined;
  readonly symbol: string;
  readonly midnight: Time;
}

export class LobsterReader extends RowReader<MessageRows> {
  readonly symbols: readonly string[];
  readonly thread: ReaderThread;
  private readonly symbol: string;
  private readonly midnight: Time;
  private hasBegun = false;

  private constructor(
    rows: MessageRows,
    private readonly book: BookRows | undefined,
    files: LobsterFiles,
  ) {
    super(rows);
    ({ symbol: this.symbol, midnight: this.midnight } = files);
    this.symbols = [files.symbol];
    this.thread = { script: 'lobster-thread.cjs', task: files };
  }

  static async open(files: LobsterFiles): Promise<LobsterReader> {
    const { path, bookPath, symbol } = files;
    const book = bookPath === undefined ? undefined : new BookRows(await NumberRows.open(bookPath), symbol);
    return new LobsterReader(await MessageRows.open(path), book, files);
  }

  async read(writer: FeedWriter): Promise<boolean> {
    const { rows, book } = this;
    if (!(await rows.refill())) {
      if (await book?.advance()) throw book!.rows.error(`the file goes on after ${this.origin} has ended`);
      return false;
    }
    if (book === undefined) {
      this.readBlock(writer);
      return true;
    }
    while (rows.next()) {
      if (!this.checkRow()) continue;
      if (!book.next() && !(await book.advance())) throw book.rows.error(`the file ends before ${this.origin} does`);
      book.read();
      this.writeRow(writer);
      book.write(writer, this.side(), rows.values[4] / PRICE_SCALE);
    }
    return true;
  }

  override async close(): Promise<void> {
    await super.close();
    await this.book?.rows.source.close();
  }

  private readBlock(writer: FeedWriter): void {
    const { rows } = this;
    while (rows.next()) {
      if (!this.checkRow()) continue;
      this.writeRow(writer);
      rows.writeUsualRows(writer, this.symbol, this.midnight);
    }
  }

  private side(): Side {
    return this.rows.values[5] > 0 ? 'buy' : 'sell';
  }

  /** False for a header, which a spreadsheet or a script may have put in front. */
  private checkRow(): boolean {
    const { rows } = this;
    const { values } = rows;
    if (!this.hasBegun && rows.isHeading()) return false;
    this.hasBegun = true;
    const seconds = values[0];
    const kind = values[1];
    // Newer files have a seventh column, the market participant.
    if (rows.columns < COLUMNS || rows.columns > COLUMNS + 1) {
      throw rows.error(
        `a LOBSTER message has ${COLUMNS} columns (time, kind, id, size, price, side), not ${rows.columns}`,
      );
    }
    if (!(seconds >= 0 && seconds <= 86_400)) throw rows.cellError(0, 'time', 'seconds after midnight');
    if (seconds < rows.lastSeconds) throw rows.error(`the time goes backwards, from ${rows.lastSeconds} to ${seconds}`);
    if (!(Number.isInteger(kind) && kind >= Kind.add && kind <= Kind.halt))
      throw rows.cellError(1, 'kind of message', 'one of 1 to 7');
    if (!Number.isSafeInteger(values[2]) || (values[2] < 0 && kind < Kind.hidden))
      throw rows.cellError(2, 'order id', 'a whole number');
    if (kind === Kind.halt) {
      if (HALT_STATUSES[values[4] + 1] === undefined) throw rows.cellError(4, "halt's price", '-1, 0 or 1');
    } else {
      if (!(Number.isInteger(values[3]) && values[3] >= (kind === Kind.cross ? 0 : 1)))
        throw rows.cellError(3, 'size', 'a positive whole number');
      if (!(Number.isInteger(values[4]) && values[4] > 0))
        throw rows.cellError(4, 'price', 'dollars times 10,000, as a positive whole number');
      if (values[5] !== 1 && values[5] !== -1) throw rows.cellError(5, 'side', '1 or -1');
    }
    rows.lastSeconds = seconds;
    return true;
  }

  private writeRow(writer: FeedWriter): void {
    const { symbol } = this;
    const { values } = this.rows;
    const time = this.midnight + values[0] * 1000;
    const id = values[2];
    const size = values[3];
    const price = values[4] / PRICE_SCALE;
    writer.begin(time);
    switch (values[1]) {
      case Kind.add:
        return writer.add(symbol, this.side(), id, price, size);
      case Kind.reduce:
        return writer.reduce(symbol, id, size);
      case Kind.remove:
        return writer.remove(symbol, id);
      case Kind.execute:
        return writer.execute(symbol, this.side(), id, price, size);
      case Kind.hidden:
        return writer.hiddenTrade(symbol, price, size, opposite(this.side()));
      case Kind.cross:
        return writer.cross(symbol, price, size);
      default:
        return writer.event({ type: 'marketstat', time, symbol, status: HALT_STATUSES[values[4] + 1] });
    }
  }
}

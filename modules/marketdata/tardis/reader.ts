import type { CellRows } from '../../../platform/files/cell-rows.ts';
import { TickCells, type Warnings } from '../../../platform/files/tick-cells.ts';
import { RowReader } from '../../../platform/market/row-reader.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import { grouped } from '../../../platform/text/format.ts';
import { Header } from './header.ts';
import { layoutFor, type RowWriter } from './layouts.ts';

const ROWS_PER_READ = 4096;
const MAX_MESSAGE_ROWS = 1_000_000;

/** Tardis's CSV files. Rows with one `local_timestamp` are one message, and that is its time. */
export class TardisReader extends RowReader {
  private readonly cells: TickCells;
  private table: { header: Header; timeColumn: number; symbolColumn: number; writeRow: RowWriter } | undefined;

  constructor(rows: CellRows, warnings: Warnings) {
    super(rows);
    this.cells = new TickCells(rows, 'microseconds', warnings);
  }

  async read(writer: FeedWriter): Promise<boolean> {
    const { rows, cells } = this;
    let messageTime = NaN;
    let messageRows = 0;
    for (let count = 0; ;) {
      while (!rows.next()) if (!(await rows.refill())) return false;
      const { table } = this;
      if (table === undefined) this.readHeader();
      // Files that were joined end to end repeat their header.
      if (table === undefined || table.header.isRepeated) continue;
      table.header.checkWidth();
      const time = cells.rowTime(table.timeColumn, 'local_timestamp');
      if (time !== messageTime) {
        if (count >= ROWS_PER_READ) break;
        writer.begin((messageTime = time));
        messageRows = 0;
      }
      if (++messageRows > MAX_MESSAGE_ROWS)
        throw rows.error(`at most ${grouped(MAX_MESSAGE_ROWS)} rows may have the same local_timestamp`);
      table.writeRow(writer, cells.symbol(table.symbolColumn), time);
      count++;
    }
    rows.unread();
    return true;
  }

  private readHeader(): void {
    const { rows } = this;
    const header = new Header(rows);
    if (!header.has('symbol') && !header.has('local_timestamp')) {
      if (rows.isHeading()) return;
      throw rows.error('a Tardis file begins with a header, such as exchange,symbol,timestamp,local_timestamp,…');
    }
    const [timeColumn, symbolColumn] = header.columns('local_timestamp', 'symbol');
    this.table = { header, timeColumn, symbolColumn, writeRow: layoutFor(header, rows, this.cells) };
  }
}

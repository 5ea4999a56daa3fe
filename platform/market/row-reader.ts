import type { CellRows } from '../files/cell-rows.ts';
import { shownPath } from '../files/locate.ts';
import type { FeedReader } from './historical-feed.ts';
import type { FeedWriter } from './tape-writer.ts';

/** A feed's reader on a file of rows. */
export abstract class RowReader<Rows extends CellRows = CellRows> implements FeedReader {
  readonly origin: string;

  constructor(protected readonly rows: Rows) {
    this.origin = shownPath(rows.source.path);
  }

  get progress(): number {
    return this.rows.source.progress;
  }

  close(): Promise<void> {
    return this.rows.source.close();
  }

  abstract read(writer: FeedWriter): Promise<boolean>;
}

import { basename } from 'node:path';
import { LF, LineSource } from '../../../platform/files/line-source.ts';
import { shownPath } from '../../../platform/files/locate.ts';
import { decodeText } from '../../../platform/files/text.ts';
import { Zone } from '../../../platform/files/zones.ts';
import { MAX_SYMBOLS } from '../../../platform/market/request.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { splitCells } from '../../../platform/spelling/cells.ts';
import type { DateOrder } from '../../../platform/spelling/dates.ts';
import { quote } from '../../../platform/text/format.ts';
import { AnyRow } from './any-row.ts';
import { findDateOrder } from './date-order.ts';
import { type Layout, readLayout, type Stamp } from './layout.ts';
import { NOT_PLAIN, PlainRow } from './plain-row.ts';
import { Row } from './row.ts';
import { Findings, Series } from './series.ts';
import { MAX_TITLE_LINES, type Table, tableIn } from './table.ts';

/** The options that bear on how a file is read. */
export interface FileOptions {
  readonly zone: string;
  readonly stamp: Stamp | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly decimalMark: keyof typeof DECIMAL_MARKS | undefined;
  readonly adjust: boolean;
}

export const BAR_FILE_ENDING = /\.(csv|tsv|txt)(\.gz)?$/i;
const DECIMAL_MARKS = { point: '.', comma: ',' } as const;
const HEAD_BYTES = 1 << 16;
const SAMPLE_LINES = MAX_TITLE_LINES + 100;
const MAX_LINES_IN_CELL = 50;

/** The symbol that a file's name gives. Binance adds the period and the month to it. */
export function symbolInName(path: string): string {
  const name = basename(path).replace(BAR_FILE_ENDING, '').replace(/\.gz$/i, '');
  return /^([A-Z\d_]+)-\d+(?:[smhdw]|mo)-\d{4}-\d\d/.exec(name)?.[1] ?? name;
}

/** Where the line after `count` more begins, or the block's end. */
function afterLines(block: Buffer, count: number): number {
  let at = 0;
  for (let line = 0; line < count && at < block.length; line++) at = block.indexOf(LF, at) + 1;
  return at;
}

/** The first lines of a file as a table. Rows without prices may come first, as before a listing, so it may take more. */
async function readHead(source: LineSource, file: string): Promise<{ head: Buffer; table: Table }> {
  let head: Buffer = Buffer.alloc(0);
  for (let block; head.length < HEAD_BYTES && (block = await source.next()) !== undefined;) {
    head = head.length === 0 ? block : Buffer.concat([head, block]);
  }
  const table = tableIn(head.subarray(0, afterLines(head, SAMPLE_LINES)), file);
  return { head, table: table.sample.length > 1 ? table : tableIn(head, file) };
}

/** One file of bars, read block by block into a series for each of its symbols. */
export class BarFile {
  readonly findings = new Findings();
  readonly series = new Map<string, Series>();
  readonly zone: Zone;
  private readonly row: Row;
  private readonly plainRow: PlainRow;
  private readonly anyRow: AnyRow;
  /** The series that each row adds to, unless a column names the symbol. */
  private readonly fixed: readonly Series[];
  /** A line of text, which is a footer if no bar follows it. */
  private note: UserError | undefined;
  private hasEnded = false;

  private constructor(
    readonly source: LineSource,
    readonly layout: Layout,
    readonly dateOrder: DateOrder,
    readonly options: FileOptions,
    /** What has been read from the source and not parsed yet. */
    private rest: Buffer,
    headLines: number,
  ) {
    this.zone = new Zone(options.zone);
    this.row = new Row(shownPath(source.path), layout.width);
    this.row.line = headLines;
    this.plainRow = new PlainRow(layout, dateOrder, this.row);
    this.anyRow = new AnyRow(layout, dateOrder, this.row);
    const isNamedByRows = layout.symbol >= 0 && layout.prices.length === 1;
    this.fixed = isNamedByRows ? [] : layout.prices.map((columns) => this.addSeries(columns.symbol ?? '', columns));
  }

  static async open(path: string, options: FileOptions): Promise<BarFile> {
    const source = await LineSource.open(path);
    try {
      const file = shownPath(path);
      const { head, table } = await readHead(source, file);
      const place = `${file}:${table.headLines + 1}`;
      if (table.sample.length === 0)
        throw new UserError('there are no bars below the header', `${file}:${table.headerLine}`);
      const layout = readLayout(table, place, options.decimalMark && DECIMAL_MARKS[options.decimalMark]);
      if (options.adjust && layout.prices.some(({ adjClose }) => adjClose < 0)) {
        throw new UserError(
          'adjust=true needs a column of adjusted closes, such as "Adj Close"',
          `${file}:${table.headerLine}`,
        );
      }
      const order = options.dateOrder ?? (await findDateOrder(path, table, layout, place));
      return new BarFile(
        source,
        layout,
        order,
        options,
        head.subarray(afterLines(head, table.headLines)),
        table.headLines,
      );
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** As it is shown in messages. */
  get name(): string {
    return this.row.file;
  }

  get stamp(): Stamp {
    return this.options.stamp ?? this.layout.usualStamp;
  }

  /** Whether the rows so far are bare dates, or as good as. */
  get isDaily(): boolean {
    return this.findings.allAtWrittenMidnight || this.findings.allAtZoneMidnight;
  }

  /** Parses the next block; false if there was none. */
  async readBlock(): Promise<boolean> {
    if (this.hasEnded) return false;
    const block = await this.source.next();
    this.hasEnded = block === undefined;
    const lines = block === undefined ? this.rest : this.rest.length === 0 ? block : Buffer.concat([this.rest, block]);
    this.rest = lines.subarray(this.parse(lines));
    return true;
  }

  /** Returns how far it came: to the end, unless a quoted cell goes on in the next block. */
  private parse(block: Buffer): number {
    const { row, plainRow } = this;
    let at = 0;
    while (at < block.length) {
      row.line++;
      let next = plainRow.read(block, at);
      if (next !== NOT_PLAIN) this.addRow();
      else if ((next = this.parseAnyRow(block, at)) === at) break;
      at = next;
    }
    return at;
  }

  private parseAnyRow(block: Buffer, start: number): number {
    const { row } = this;
    for (let end = start, lines = 0; lines < MAX_LINES_IN_CELL; lines++) {
      if (end === block.length) {
        if (this.hasEnded) break;
        row.line--;
        return start;
      }
      end = block.indexOf(LF, end) + 1;
      const text = decodeText(block.subarray(start, end)).replace(/[\r\n]+$/, '');
      const cells = splitCells(text, this.layout.separator);
      if (cells === undefined) continue;
      const kind = this.anyRow.read(
        cells,
        text.split(this.layout.separator).length,
        this.source.endedMidLine && end === block.length,
      );
      if (kind === 'bar') this.addRow();
      else if (kind === 'note') this.note ??= row.error(`this line is not a bar: ${quote(text)}`);
      row.line += lines;
      return end;
    }
    throw row.error('a quote is opened here and never closed');
  }

  private addRow(): void {
    const { row, fixed } = this;
    if (this.note !== undefined) throw this.note;
    for (let index = 0; index < fixed.length; index++) fixed[index].add(row);
    if (fixed.length === 0) (this.series.get(row.symbol) ?? this.addSeries(row.symbol, this.layout.prices[0])).add(row);
  }

  private addSeries(symbol: string, columns: Layout['prices'][number]): Series {
    if (this.series.size === MAX_SYMBOLS) throw this.row.error(`a feed has at most ${MAX_SYMBOLS} symbols`);
    const name = symbol || symbolInName(this.source.path);
    const series = new Series(name, columns, this.zone, this.options.adjust, this.findings);
    this.series.set(symbol, series);
    return series;
  }
}

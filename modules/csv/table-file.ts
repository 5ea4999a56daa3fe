import { isUtf8 } from 'node:buffer';
import type { CsvError, Parser } from 'csv-parse';
import { MAX_COLUMNS } from '../../platform/files/cell-rows.ts';
import { LineSource, MAX_LINE_BYTES } from '../../platform/files/line-source.ts';
import { shownPath } from '../../platform/files/locate.ts';
import { decodeText } from '../../platform/files/text.ts';
import { UserError } from '../../platform/model/errors.ts';
import { counted, quote } from '../../platform/text/format.ts';
import {
  columnNames,
  dialectOf,
  hasDecimalCommas,
  headerIndex,
  isData,
  withDecimalPoint,
  yfinanceHeader,
} from './layout.ts';

/** A file has to be held in memory to be reversed. */
export const MAX_REVERSED_BYTES = 64 << 20;

/** A row's cells, less the empty ones at its end. */
export type Cells = readonly string[];

/** A stray byte makes only its own line Windows-1252. */
function decodeLines(block: Buffer): string {
  if (isUtf8(block)) return decodeText(block);
  const lines = block.toString('latin1').split('\n');
  return lines.map((line) => decodeText(Buffer.from(line, 'latin1'))).join('\n');
}

/** Any CSV, read in blocks of rows. */
export class TableFile {
  names: readonly string[] = [];
  hasHeader = true;
  private parser: Parser | undefined;
  private separator = ',';
  private usesDecimalCommas = false;
  private rows: string[][] = [];
  private lines: number[] = [];
  private lastLine = 0;
  private bytes = 0;
  private hasEnded = false;
  /** Thrown once the rows before it have been handed out. */
  private failure: unknown;

  private constructor(private readonly source: LineSource) {}

  static async open(path: string): Promise<TableFile> {
    const file = new TableFile(await LineSource.open(path));
    try {
      await file.readHeader();
    } catch (error) {
      await file.close();
      throw error;
    }
    return file;
  }

  async *forward(): AsyncGenerator<Cells[]> {
    for (; ; await this.fill()) {
      const { names, rows, lines } = this;
      [this.rows, this.lines] = [[], []];
      const wide = rows.findIndex(({ length }) => length > names.length);
      const sound = wide < 0 ? rows : rows.slice(0, wide);
      if (sound.length > 0) yield this.usesDecimalCommas ? sound.map((cells) => cells.map(withDecimalPoint)) : sound;
      if (wide >= 0) {
        const cause = `this row has ${rows[wide].length} cells, but the header names ${counted(names.length, 'column')}`;
        throw this.error(cause, lines[wide]);
      }
      if (this.failure !== undefined) throw this.failure;
      if (this.hasEnded) return;
    }
  }

  async *backward(): AsyncGenerator<Cells[]> {
    const blocks: Cells[][] = [];
    for await (const rows of this.forward()) {
      if (this.bytes > MAX_REVERSED_BYTES)
        throw this.error(`a file of over ${MAX_REVERSED_BYTES >> 20} MiB cannot be reversed; sort it first`);
      blocks.push(rows);
    }
    while (blocks.length > 0) yield blocks.pop()!.reverse();
  }

  close(): Promise<void> {
    this.parser?.destroy();
    return this.source.close();
  }

  private error(cause: string, line?: number): UserError {
    return new UserError(cause, `${shownPath(this.source.path)}${line === undefined ? '' : `:${line}`}`);
  }

  private async readHeader(): Promise<void> {
    // The parser gives a block's last row only once it has seen what follows.
    while (this.rows.length < 4 && !this.hasEnded) await this.fill();
    if (this.rows.length === 0) throw this.failure ?? this.error('the file is empty', 1);
    const index = headerIndex(this.rows);
    const [first, line] = [this.rows[index], this.lines[index]];
    const stacked = yfinanceHeader(this.rows.slice(index, index + 3));
    this.hasHeader = !isData(first);
    const header = stacked ?? (this.hasHeader ? first : first.map(() => ''));
    const firstRow = index + (stacked ? 3 : Number(this.hasHeader));
    this.rows.splice(0, firstRow);
    this.lines.splice(0, firstRow);
    if (header.length > MAX_COLUMNS) throw this.error(`a row has at most ${MAX_COLUMNS} columns`, line);
    this.names = columnNames(header);
    this.usesDecimalCommas = hasDecimalCommas(this.rows, this.separator);
  }

  private async fill(): Promise<void> {
    try {
      const block = await this.source.next();
      const text = block && decodeLines(block).replaceAll('\r\n', '\n');
      this.bytes += block?.length ?? 0;
      this.hasEnded = text === undefined;
      const parser = (this.parser ??= await this.parserFor(text ?? ''));
      const failure = await new Promise<unknown>((done) =>
        text === undefined ? parser.end(done) : parser.write(text, done),
      );
      if (failure) throw this.explain(failure as CsvError);
    } catch (error) {
      this.failure = error;
      this.hasEnded = true;
    }
  }

  private async parserFor(start: string): Promise<Parser> {
    if (start.includes('\0')) throw this.error('this is not a text file; save it as CSV', 1);
    if (/^\s*(<(!doctype|\?xml|html|head|body)|[[{]\s*["{])/i.test(start))
      throw this.error(`this is not a CSV; did the download fail? It begins ${quote(start.trim())}`, 1);
    const dialect = dialectOf(start);
    this.separator = dialect.delimiter;
    const { parse } = await import('csv-parse');
    return parse({
      ...dialect,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      max_record_size: MAX_LINE_BYTES,
      on_record: (record: string[], { lines }) => void this.take(record, lines),
    }).on('error', () => {});
  }

  private take(record: readonly string[], line: number): void {
    const cells = record.map((cell) => cell.trim());
    while (cells.at(-1) === '') cells.pop();
    this.lastLine = line;
    if (cells.length === 0) return;
    this.rows.push(cells);
    this.lines.push(line);
  }

  private explain({ code, message }: CsvError): UserError {
    const isOpenQuote = code === 'CSV_QUOTE_NOT_CLOSED' || code === 'CSV_MAX_RECORD_SIZE';
    return this.error(isOpenQuote ? 'a quote in this row is never closed' : message, this.lastLine + 1);
  }
}

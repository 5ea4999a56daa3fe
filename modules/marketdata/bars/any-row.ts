import { type DateOrder, FIRST_YEAR, isInRange, LAST_YEAR, unorderedParts } from '../../../platform/spelling/dates.ts';
import { isMissing, isNumber, parseNumber } from '../../../platform/spelling/numbers.ts';
import { quote } from '../../../platform/text/format.ts';
import { PRICES } from './column-names.ts';
import { type Layout, numberColumns } from './layout.ts';
import { OFFSET, type Row, WRITTEN } from './row.ts';
import { timeIn, unitsPerMs } from './time-columns.ts';

const NUMBERS = [...PRICES, 'adjClose', 'volume'] as const;

/** Reads a row from its cells, however they are spelt, and says what is wrong with one that cannot be read. */
export class AnyRow {
  constructor(
    private readonly layout: Layout,
    private readonly order: DateOrder,
    private readonly row: Row,
  ) {}

  /**
   * Fills the row. A `note` is a line of text, such as a footer; `nothing` is one that may stand anywhere.
   * `width` counts the empty cells at its end too.
   */
  read(cells: readonly string[], width: number, lacksLineEnd: boolean): 'bar' | 'note' | 'nothing' {
    const { layout, row } = this;
    if (cells.length === 0 || /^(#(?!n\/)|\/\/)/i.test(cells[0]) || cells[0] === '\x1a' || this.isHeader(cells))
      return 'nothing';
    const time = timeIn(cells, layout.time, this.order);
    const [{ open, close }] = layout.prices;
    const hasPrices = [open, close].some((at) => isNumber(cells[at] ?? ''));
    const isText = !hasPrices && !/^\d/.test(cells[layout.time.date] ?? '');
    if (time === undefined && (isText || /^(total|sum|average|gesamt)/i.test(cells[0]))) return 'note';
    if (lacksLineEnd && width <= Math.max(...layout.prices.flatMap(numberColumns)))
      throw row.error('the file ends in the middle of this row; was its download cut short?');
    if (time === undefined) throw row.error(`${quote(this.timeText(cells))} is not ${this.expectedTime(cells)}`);
    if (!isInRange(time.written)) {
      const unit = unitsPerMs(layout.time.form) > 0 ? `, read as ${layout.time.form} since 1970,` : '';
      throw row.error(`${quote(this.timeText(cells))}${unit} is not in the years ${FIRST_YEAR} to ${LAST_YEAR}`);
    }
    if (hasPrices && PRICES.some((price) => layout.prices[0][price] >= width))
      throw row.error(`this row has ${width} cells, not ${layout.width}`);
    if (cells.length > layout.width) {
      throw row.error(
        `this row has ${cells.length} cells, not ${layout.width}; does a value hold a ${quote(layout.separator)}?`,
      );
    }
    row.time[WRITTEN] = time.written;
    row.time[OFFSET] = time.offsetMs;
    row.symbol = cells[layout.symbol] ?? '';
    this.readNumbers(cells);
    return 'bar';
  }

  private readNumbers(cells: readonly string[]): void {
    const { layout, row } = this;
    // Yahoo's table has such rows between its bars.
    const isAction = cells.length <= 3 && /dividend|split/i.test(cells.at(-1)!);
    for (const columns of layout.prices) {
      for (const name of NUMBERS.filter((known) => columns[known] >= 0)) {
        const cell = isAction ? '' : (cells[columns[name]] ?? '');
        const value = parseNumber(cell, layout.decimalMark);
        if (Number.isNaN(value) && !isMissing(cell)) {
          const mark = isNumber(cell)
            ? ` with the file's decimal ${layout.decimalMark === '.' ? 'point' : 'comma'}`
            : '';
          throw row.error(
            `the ${name === 'adjClose' ? 'adjusted close' : name} is ${quote(cell)}, not a number${mark}`,
          );
        }
        row.numbers[columns[name]] = value;
      }
    }
  }

  /** Files that were joined end to end repeat their header. */
  private isHeader(cells: readonly string[]): boolean {
    return cells.length > 3 && cells.every((cell) => this.layout.header?.includes(cell));
  }

  private timeText(cells: readonly string[]): string {
    const { date, clock } = this.layout.time;
    return `${cells[date] ?? ''} ${cells[clock] ?? ''}`.trim();
  }

  private expectedTime(cells: readonly string[]): string {
    const { form, date } = this.layout.time;
    if (form !== 'text') return `a time in ${form}, as the file's others are`;
    return unorderedParts(cells[date] ?? '') ? `a date with dateOrder=${this.order}` : 'a date or a time that exists';
  }
}

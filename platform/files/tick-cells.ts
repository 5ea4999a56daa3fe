import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import { grouped, quote } from '../text/format.ts';
import type { CellRows } from './cell-rows.ts';

const PER_MS = { milliseconds: 1, microseconds: 1000 };
const MAX_SYMBOLS = 100_000;
const LATEST = Date.UTC(2200, 0);
/** A time of our age that is written in a unit a thousand or a million times too coarse falls in this part of 1970. */
const TOO_COARSE = { from: 6e5, to: 4e9 };

export interface Warnings {
  warn(message: string): void;
}

/** Reads and checks the cells that files of ticks have in common. */
export class TickCells {
  private lastStamp = -Infinity;
  private hasRounded = false;
  private lastSymbol = '';
  private readonly symbols = new Set<string>();
  private readonly bySpelling = new Map<string, string>();

  constructor(
    private readonly rows: CellRows,
    private readonly unit: keyof typeof PER_MS,
    private readonly warnings: Warnings,
  ) {}

  /** The row's own time, which may not lie before the last row's. */
  rowTime(column: number, name: string): Time {
    const stamp = this.rows.number(column);
    if (stamp === this.lastStamp) return stamp / PER_MS[this.unit];
    const time = this.time(column, name, stamp);
    if (stamp < this.lastStamp) throw this.rows.error(`the time goes backwards, from ${this.lastStamp} to ${stamp}`);
    this.lastStamp = stamp;
    return time;
  }

  time(column: number, name: string, stamp = this.rows.number(column)): Time {
    const time = stamp / PER_MS[this.unit];
    if (!(time >= 0 && time < LATEST) || (time >= TOO_COARSE.from && time < TOO_COARSE.to))
      throw this.rows.cellError(column, name, `${this.unit} since 1970`);
    if (stamp % 1e6 === 0 && /e/i.test(this.rows.text(column)))
      throw this.rows.cellError(column, name, 'written out in full; a spreadsheet may have rounded it');
    return time;
  }

  symbol(column: number): string {
    if (this.rows.isEmpty(column)) throw this.rows.error('the symbol is missing');
    const symbol = this.rows.text(column);
    if (symbol !== this.lastSymbol && !this.symbols.has(symbol)) this.meet(symbol);
    return (this.lastSymbol = symbol);
  }

  /** It may be 0 or below, as the price of a spread can. */
  price(column: number, name: string): number {
    const written = this.rows.number(column);
    if (Number.isNaN(written)) throw this.rows.cellError(column, name, 'a number');
    const price = exact(written);
    if (!this.hasRounded && Math.abs(price - written) > Math.abs(written) * 1e-12) {
      this.hasRounded = true;
      this.warnings.warn(
        `${this.rows.place()}: the ${name} ${this.rows.text(column)} is rounded to 8 decimals, as are all others`,
      );
    }
    return price;
  }

  size(column: number, name: string): number {
    const size = this.rows.number(column);
    if (!(size >= 0)) throw this.rows.cellError(column, name, 'a number from 0 up');
    return exact(size);
  }

  /** What the cell's word, in any case, stands for. */
  choice<Value>(column: number, name: string, choices: ReadonlyMap<string, Value>): Value {
    const text = this.rows.text(column);
    const word = choices.has(text) ? text : [...choices.keys()].find((key) => key.toLowerCase() === text.toLowerCase());
    if (word === undefined)
      throw this.rows.cellError(column, name, `one of ${[...choices.keys()].filter(Boolean).join(', ')}`);
    return choices.get(word)!;
  }

  /** A request for one spelling of a symbol would pass over the rows of another in silence. */
  private meet(symbol: string): void {
    const { rows, symbols } = this;
    if (symbols.add(symbol).size > MAX_SYMBOLS) throw rows.error(`a file has at most ${grouped(MAX_SYMBOLS)} symbols`);
    const spelling = symbol.normalize('NFKC').toUpperCase().replace(/\.$/, '');
    const twin = this.bySpelling.get(spelling);
    if (twin === undefined) this.bySpelling.set(spelling, symbol);
    else this.warnings.warn(`${rows.place()}: ${quote(twin)} and ${quote(symbol)} are taken for two symbols`);
  }
}

import type { CellRows } from '../../../platform/files/cell-rows.ts';
import { TickCells, type Warnings } from '../../../platform/files/tick-cells.ts';
import { parseDay } from '../../../platform/files/zones.ts';
import { RowReader } from '../../../platform/market/row-reader.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Dividend, Marketstat, Time } from '../../../platform/model/market.ts';

const TYPES = new Map(['BID', 'ASK', 'TRADE', 'STAT', 'DIVIDEND'].map((type) => [type, type]));
const [TYPE, TIME, SYMBOL] = [0, 1, 2];
/** The date and the exchange stand before them, and are not used. */
const [PRICE, SIZE] = [5, 6];
const STAT_COLUMNS = { open: 3, high: 4, low: 5, close: 6, previousClose: 7, volume: 8 };
/** Its type, frequency and status stand between these, and are not used. */
const [AMOUNT, CURRENCY, EX_DATE] = [3, 4, 8];

/** Marketcetera's event rows. Each is a message. */
export class EventRowReader extends RowReader {
  private readonly cells: TickCells;
  private hasBegun = false;

  constructor(rows: CellRows, warnings: Warnings) {
    super(rows);
    this.cells = new TickCells(rows, 'milliseconds', warnings);
  }

  async read(writer: FeedWriter): Promise<boolean> {
    const { rows } = this;
    if (!(await rows.refill())) return false;
    while (rows.next()) {
      this.hasBegun ||= this.isFirstEvent();
      if (this.hasBegun) this.writeRow(writer);
    }
    return true;
  }

  /** False for a title or a header. "csv" is the name that people try first, whatever their file holds. */
  private isFirstEvent(): boolean {
    const { rows } = this;
    if (TYPES.has(rows.text(TYPE).toUpperCase())) return true;
    if (rows.isHeading()) return false;
    const others = 'for other files there are metc:mdata:bars, metc:mdata:tardis and metc:csv:system';
    throw rows.cellError(TYPE, 'type of event', `one of ${[...TYPES.keys()].join(', ')}; ${others}`);
  }

  private writeRow(writer: FeedWriter): void {
    const { cells, rows } = this;
    const type = cells.choice(TYPE, 'type of event', TYPES);
    const time = cells.rowTime(TIME, 'time');
    const symbol = cells.symbol(SYMBOL);
    if (type === 'STAT' || type === 'DIVIDEND') {
      const event = type === 'STAT' ? this.marketstat(time, symbol) : this.dividend(time, symbol);
      writer.begin(time);
      return writer.event(event);
    }
    if (rows.columns !== SIZE + 1) {
      throw rows.error(
        `a row of ${type} has 7 columns (type, time, symbol, date, exchange, price, size), not ${rows.columns}`,
      );
    }
    const price = cells.price(PRICE, 'price');
    const size = cells.size(SIZE, 'size');
    writer.begin(time);
    if (type === 'TRADE') writer.trade(symbol, price, size);
    else writer.quote(symbol, type === 'BID' ? 'buy' : 'sell', price, size);
  }

  private marketstat(time: Time, symbol: string): Marketstat {
    const figures = Object.entries(STAT_COLUMNS)
      .filter(([, column]) => !this.rows.isEmpty(column))
      .map(([name, column]) => [name, this.cells[name === 'volume' ? 'size' : 'price'](column, name)] as const);
    return { type: 'marketstat', time, symbol, ...Object.fromEntries(figures) };
  }

  private dividend(time: Time, symbol: string): Dividend {
    const { rows } = this;
    return {
      type: 'dividend',
      time,
      symbol,
      amount: this.cells.size(AMOUNT, 'amount'),
      ...(!rows.isEmpty(CURRENCY) && { currency: rows.text(CURRENCY) }),
      ...(!rows.isEmpty(EX_DATE) && { exTime: this.exTime() }),
    };
  }

  private exTime(): Time {
    const text = this.rows.text(EX_DATE);
    if (/^\d{12,}$/.test(text)) return this.cells.time(EX_DATE, 'ex-date');
    try {
      return parseDay(text.replace(/[ T].*/, '').replace(/[/.]/g, '-'));
    } catch {
      throw this.rows.cellError(EX_DATE, 'ex-date', 'a date of the form YYYY-MM-DD');
    }
  }
}

import type { CellRows } from '../../../platform/files/cell-rows.ts';
import type { TickCells } from '../../../platform/files/tick-cells.ts';
import { SideMirror } from '../../../platform/market/side-mirror.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Side, Time } from '../../../platform/model/market.ts';
import type { Header } from './header.ts';

/** Writes the row at hand into the message that has been begun. */
export type RowWriter = (writer: FeedWriter, symbol: string, time: Time) => void;
type Layout = (header: Header, rows: CellRows, cells: TickCells) => RowWriter;

const wordsFor = <Value>(words: Record<string, Value>): Map<string, Value> => new Map(Object.entries(words));
const FLAGS = wordsFor({ true: true, false: false });
const BOOK_SIDES = wordsFor<Side>({ bid: 'buy', ask: 'sell' });
const TAKERS = wordsFor<Side | undefined>({ buy: 'buy', sell: 'sell', unknown: undefined, '': undefined });

/** Where nothing is offered, the cells are empty. An amount with no price counts, so that it is refused. */
const isOffered = (rows: CellRows, price: number, amount: number): boolean =>
  !rows.isEmpty(price) || rows.number(amount) > 0;

const bookChanges: Layout = (header, _rows, cells) => {
  const [isSnapshot, side, price, amount] = header.columns('is_snapshot', 'side', 'price', 'amount');
  /** For each symbol whose last row was part of a snapshot, that snapshot's time. */
  const snapshotTimes = new Map<string, Time>();
  return (writer, symbol, time) => {
    const levelSide = cells.choice(side, 'side', BOOK_SIDES);
    const levelPrice = cells.price(price, 'price');
    const size = cells.size(amount, 'amount');
    if (!cells.choice(isSnapshot, 'is_snapshot', FLAGS)) snapshotTimes.delete(symbol);
    else if (snapshotTimes.get(symbol) !== time) {
      snapshotTimes.set(symbol, time);
      writer.clear(symbol);
    }
    writer.level(symbol, levelSide, levelPrice, size);
  };
};

const bookSnapshots: Layout = (header, rows, cells) => {
  const columnsOf = (side: string): number[] => {
    const columns: number[] = [];
    for (let level = 0; header.has(`${side}[${level}].price`); level++)
      columns.push(...header.columns(`${side}[${level}].price`, `${side}[${level}].amount`));
    return columns;
  };
  const sides = [columnsOf('bids'), columnsOf('asks')];
  const mirrors = new Map<string, SideMirror[]>();
  const show = (mirror: SideMirror, columns: readonly number[]): void => {
    for (let at = 0; at < columns.length; at += 2) {
      if (!isOffered(rows, columns[at], columns[at + 1])) continue;
      if (!mirror.show(cells.price(columns[at], 'price'), cells.size(columns[at + 1], 'amount')))
        throw rows.cellError(columns[at], 'price', 'worse than that of the level before');
    }
  };
  return (writer, symbol) => {
    let book = mirrors.get(symbol);
    if (book === undefined)
      mirrors.set(symbol, (book = [new SideMirror(symbol, 'buy'), new SideMirror(symbol, 'sell')]));
    book.forEach((mirror, side) => show(mirror, sides[side]));
    for (const mirror of book) mirror.write(writer);
  };
};

const quotes: Layout = (header, rows, cells) => {
  const [bidPrice, bidAmount, askPrice, askAmount] = header.columns(
    'bid_price',
    'bid_amount',
    'ask_price',
    'ask_amount',
  );
  return (writer, symbol) => {
    const hasBid = isOffered(rows, bidPrice, bidAmount);
    const hasAsk = isOffered(rows, askPrice, askAmount);
    const bid = hasBid ? cells.price(bidPrice, 'bid_price') : 0;
    const bidSize = hasBid ? cells.size(bidAmount, 'bid_amount') : 0;
    const ask = hasAsk ? cells.price(askPrice, 'ask_price') : 0;
    const askSize = hasAsk ? cells.size(askAmount, 'ask_amount') : 0;
    writer.quote(symbol, 'buy', bid, bidSize);
    writer.quote(symbol, 'sell', ask, askSize);
  };
};

const trades: Layout = (header, _rows, cells) => {
  const [side, price, amount] = header.columns('side', 'price', 'amount');
  return (writer, symbol) => {
    const taker = cells.choice(side, 'side', TAKERS);
    const tradePrice = cells.price(price, 'price');
    const size = cells.size(amount, 'amount');
    if (size > 0) writer.trade(symbol, tradePrice, size, taker);
  };
};

const funding: Layout = (header, rows, cells) => {
  const [rateColumn] = header.columns('funding_rate');
  const due = header.optionalColumn('funding_timestamp');
  const mark = header.optionalColumn('mark_price');
  return (writer, symbol, time) => {
    if (rows.isEmpty(rateColumn)) return;
    // Not rounded: an hourly rate has most of its digits past the eighth decimal.
    const rate = rows.number(rateColumn);
    if (Number.isNaN(rate)) throw rows.cellError(rateColumn, 'funding_rate', 'a number');
    writer.event({
      type: 'funding',
      time,
      symbol,
      rate,
      ...(!rows.isEmpty(due) && { fundingTime: cells.time(due, 'funding_timestamp') }),
      ...(!rows.isEmpty(mark) && { markPrice: cells.price(mark, 'mark_price') }),
    });
  };
};

/** Each layout by a column that those after it lack. */
const LAYOUTS = wordsFor({
  is_snapshot: bookChanges,
  'asks[0].price': bookSnapshots,
  funding_rate: funding,
  ask_price: quotes,
  amount: trades,
});

export const layoutFor: Layout = (header, rows, cells) => {
  for (const [column, layout] of LAYOUTS) if (header.has(column)) return layout(header, rows, cells);
  throw rows.error('this is not the header of book changes, book snapshots, trades, quotes or a derivative ticker');
};

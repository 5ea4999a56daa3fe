import type { OrderBook } from '../book/order-book.ts';
import type { Modules } from '../container/modules.ts';
import type { OrderBoard } from './order-board.ts';
import { DEPTH_LEVELS, type DepthView } from './snapshot.ts';

export const MAX_BOOKS = 1000;

/** The books that someone has asked for, by the names under which the page offers them. */
export function booksOf(modules: Modules): Map<string, OrderBook> {
  const books = new Map<string, OrderBook>();
  for (const { name, module } of modules.all) {
    for (const symbol of module.feed?.wanted ?? []) {
      const book = module.feed?.market.channels.get(symbol)?.book;
      if (book !== undefined && books.size < MAX_BOOKS) books.set(`${symbol} on ${name}`, book);
    }
  }
  return books;
}

/** Of the book with this name, or else of the first. */
export function depthOf(books: Map<string, OrderBook>, wanted: string, orders: OrderBoard): DepthView | undefined {
  const [name] = books.has(wanted) ? [wanted] : books.keys();
  const book = books.get(name);
  return (
    book && {
      name,
      bids: book.levels('buy', DEPTH_LEVELS),
      asks: book.levels('sell', DEPTH_LEVELS),
      lastPrice: book.lastPrice,
      ours: orders.levels(book.symbol),
    }
  );
}

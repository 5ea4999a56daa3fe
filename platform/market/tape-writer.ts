import type { MarketEvent, Side, Time } from '../model/market.ts';
import { FIELD_COUNTS, MESSAGE_HEAD_WORDS, Op, type Tape } from './tape.ts';

/** What a feed's reader writes its messages to. */
export interface FeedWriter {
  /** Begins a message. The book shows all of its updates before any strategy sees one of them. */
  begin(time: Time): void;
  /** Makes a price level hold `size` in all; 0 deletes it. */
  level(symbol: string, side: Side, price: number, size: number): void;
  /** Replaces a whole side by one quote; a size of 0 empties it. */
  quote(symbol: string, side: Side, price: number, size: number): void;
  /** Empties the book. */
  clear(symbol: string): void;
  /** A trade that names no order. `taker` is the side that took liquidity, if it is known. */
  trade(symbol: string, price: number, size: number, taker?: Side): void;
  bar(symbol: string, open: number, high: number, low: number, close: number, volume: number): void;
  /** A `marketstat`, `dividend` or `funding` event. */
  event(event: MarketEvent): void;

  /** Adds an order. Ids are whole numbers, from 0 up. */
  add(symbol: string, side: Side, id: number, price: number, size: number): void;
  /** Takes `size` off an order. */
  reduce(symbol: string, id: number, size: number): void;
  remove(symbol: string, id: number): void;
  /** An order on `side` traded. With a price of NaN it traded at its own. */
  execute(symbol: string, side: Side | undefined, id: number, price: number, size: number): void;
  /** Removes an order and adds another on its side. */
  replace(symbol: string, id: number, newId: number, price: number, size: number): void;
  /** A trade against an order that the book never showed. */
  hiddenTrade(symbol: string, price: number, size: number, taker?: Side): void;
  /** An auction's trade. */
  cross(symbol: string, price: number, size: number): void;
}

const INITIAL_WORDS = 64;
/** Memory costs only once it is touched, so few large steps are cheaper than many small ones. */
const GROWTH = 8;
const ROOM_WORDS = 8;

export class TapeWriter implements FeedWriter {
  /** How many messages have been begun since the last `take`. */
  messages = 0;
  private words = new Float64Array(INITIAL_WORDS);
  private length = 0;
  private messageStart = -1;
  private symbols = new Map<string, number>();
  private events: MarketEvent[] = [];
  private lastSymbol: string | undefined;
  private lastSymbolIndex = 0;

  begin(time: Time): void {
    this.endMessage();
    if (this.length + ROOM_WORDS > this.words.length) this.grow();
    this.messageStart = this.length;
    this.words[this.length] = time;
    this.length += MESSAGE_HEAD_WORDS;
    this.messages++;
  }

  level(symbol: string, side: Side, price: number, size: number): void {
    this.two(Op.level, symbol, side, price, size);
  }

  quote(symbol: string, side: Side, price: number, size: number): void {
    this.two(Op.quote, symbol, side, price, size);
  }

  clear(symbol: string): void {
    this.head(Op.clear, symbol, undefined, 0);
  }

  trade(symbol: string, price: number, size: number, taker?: Side): void {
    this.two(Op.trade, symbol, taker, price, size);
  }

  bar(symbol: string, open: number, high: number, low: number, close: number, volume: number): void {
    const at = this.head(Op.bar, symbol, undefined, 5);
    const { words } = this;
    words[at] = open;
    words[at + 1] = high;
    words[at + 2] = low;
    words[at + 3] = close;
    words[at + 4] = volume;
  }

  event(event: MarketEvent): void {
    const at = this.head(Op.event, event.symbol, undefined, 1);
    this.words[at] = this.events.push(event) - 1;
  }

  add(symbol: string, side: Side, id: number, price: number, size: number): void {
    this.three(Op.add, symbol, side, id, price, size);
  }

  reduce(symbol: string, id: number, size: number): void {
    this.two(Op.reduce, symbol, undefined, id, size);
  }

  remove(symbol: string, id: number): void {
    const at = this.head(Op.remove, symbol, undefined, 1);
    this.words[at] = id;
  }

  execute(symbol: string, side: Side | undefined, id: number, price: number, size: number): void {
    this.three(Op.execute, symbol, side, id, price, size);
  }

  replace(symbol: string, id: number, newId: number, price: number, size: number): void {
    const at = this.head(Op.replace, symbol, undefined, 4);
    this.words.set([id, newId, price, size], at);
  }

  hiddenTrade(symbol: string, price: number, size: number, taker?: Side): void {
    this.two(Op.hiddenTrade, symbol, taker, price, size);
  }

  cross(symbol: string, price: number, size: number): void {
    this.two(Op.cross, symbol, undefined, price, size);
  }

  /** Copies the message that starts at `offset` of another tape. */
  copyMessage({ words, symbols, events }: Tape, offset: number): void {
    this.begin(words[offset]);
    for (let from = offset + MESSAGE_HEAD_WORDS, end = offset + words[offset + 1]; from < end;) {
      const head = words[from++];
      const count = FIELD_COUNTS[head & 15];
      if ((head & 15) === Op.event) this.event(events[words[from]]);
      else {
        const at = this.head(head & 63, symbols[head >> 6], undefined, count);
        for (let field = 0; field < count; field++) this.words[at + field] = words[from + field];
      }
      from += count;
    }
  }

  /** Hands over what has been written, and begins a new tape. */
  take(): Tape {
    this.endMessage();
    const tape = { words: this.words.slice(0, this.length), symbols: [...this.symbols.keys()], events: this.events };
    this.length = this.messages = 0;
    this.messageStart = -1;
    this.symbols = new Map();
    this.events = [];
    this.lastSymbol = undefined;
    return tape;
  }

  private two(operation: number, symbol: string, side: Side | undefined, first: number, second: number): void {
    const at = this.head(operation, symbol, side, 2);
    this.words[at] = first;
    this.words[at + 1] = second;
  }

  private three(
    operation: number,
    symbol: string,
    side: Side | undefined,
    id: number,
    price: number,
    size: number,
  ): void {
    const at = this.head(operation, symbol, side, 3);
    this.words[at] = id;
    this.words[at + 1] = price;
    this.words[at + 2] = size;
  }

  /** Writes an update's head, and gives where its fields go. It may replace `words`. */
  private head(operation: number, symbol: string, side: Side | undefined, fields: number): number {
    if (this.messageStart < 0) throw new Error('a feed must begin() a message before it writes an update');
    if (this.length + ROOM_WORDS > this.words.length) this.grow();
    if (symbol !== this.lastSymbol) this.selectSymbol(symbol);
    const at = this.length;
    this.words[at] = operation | (side === undefined ? 0 : side === 'buy' ? 16 : 32) | (this.lastSymbolIndex << 6);
    this.length = at + 1 + fields;
    return at + 1;
  }

  private selectSymbol(symbol: string): void {
    let index = this.symbols.get(symbol);
    if (index === undefined) this.symbols.set(symbol, (index = this.symbols.size));
    this.lastSymbol = symbol;
    this.lastSymbolIndex = index;
  }

  private endMessage(): void {
    if (this.messageStart >= 0) this.words[this.messageStart + 1] = this.length - this.messageStart;
  }

  private grow(): void {
    const words = new Float64Array(this.words.length * GROWTH);
    words.set(this.words);
    this.words = words;
  }
}

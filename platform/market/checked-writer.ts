import { exact } from '../model/decimal.ts';
import { UserError } from '../model/errors.ts';
import { isoTime } from '../model/json.ts';
import type { MarketEvent, Side, Time } from '../model/market.ts';
import type { FeedWriter } from './tape-writer.ts';

/** The most that a `Date` holds. */
const MAX_TIME = 8.64e15;

function refuse(name: string, value: unknown, expected: string): never {
  throw new UserError(
    `the feed wrote the ${name} ${typeof value === 'string' ? `"${value}"` : String(value)}, not ${expected}`,
  );
}

const symbolOf = (value: string): string =>
  typeof value === 'string' && value !== '' ? value : refuse('symbol', value, 'a name');
const priceOf = (value: number): number => (Number.isFinite(value) ? exact(value) : refuse('price', value, 'a number'));
const sizeOf = (value: number): number =>
  Number.isFinite(value) && value >= 0 ? exact(value) : refuse('size', value, 'a number from 0 up');
const idOf = (value: number): number =>
  Number.isSafeInteger(value) && value >= 0 ? value : refuse('order id', value, 'a whole number from 0 up');
const sideOf = (value: Side): Side =>
  value === 'buy' || value === 'sell' ? value : refuse('side', value, 'buy or sell');

/** Refuses what would make nonsense of a book, and rounds away float dust. */
export class CheckedWriter implements FeedWriter {
  private time: Time = -Infinity;

  constructor(
    private readonly target: FeedWriter,
    private readonly times: 'inOrder' | 'anyOrder',
  ) {}

  begin(time: Time): void {
    if (typeof time !== 'number' || !(Math.abs(time) <= MAX_TIME)) refuse('time', time, 'milliseconds since 1970');
    if (time < this.time && this.times === 'inOrder')
      throw new UserError(`the time goes backwards, from ${isoTime(this.time)} to ${isoTime(time)}`);
    this.target.begin((this.time = time));
  }

  level(symbol: string, side: Side, price: number, size: number): void {
    this.target.level(symbolOf(symbol), sideOf(side), priceOf(price), sizeOf(size));
  }

  quote(symbol: string, side: Side, price: number, size: number): void {
    this.target.quote(symbolOf(symbol), sideOf(side), priceOf(price), sizeOf(size));
  }

  clear(symbol: string): void {
    this.target.clear(symbolOf(symbol));
  }

  trade(symbol: string, price: number, size: number, taker?: Side): void {
    this.target.trade(symbolOf(symbol), priceOf(price), sizeOf(size), taker && sideOf(taker));
  }

  bar(symbol: string, open: number, high: number, low: number, close: number, volume: number): void {
    if (high < low) refuse('high', high, `at least the low, ${low}`);
    this.target.bar(symbolOf(symbol), priceOf(open), priceOf(high), priceOf(low), priceOf(close), sizeOf(volume));
  }

  event(event: MarketEvent): void {
    if (event.type !== 'marketstat' && event.type !== 'dividend' && event.type !== 'funding')
      refuse('event type', event.type, 'marketstat, dividend or funding');
    // As the journal will give it back, and safe from later changes.
    this.target.event(JSON.parse(JSON.stringify({ ...event, symbol: symbolOf(event.symbol) })) as MarketEvent);
  }

  add(symbol: string, side: Side, id: number, price: number, size: number): void {
    this.target.add(symbolOf(symbol), sideOf(side), idOf(id), priceOf(price), sizeOf(size));
  }

  reduce(symbol: string, id: number, size: number): void {
    this.target.reduce(symbolOf(symbol), idOf(id), sizeOf(size));
  }

  remove(symbol: string, id: number): void {
    this.target.remove(symbolOf(symbol), idOf(id));
  }

  execute(symbol: string, side: Side | undefined, id: number, price: number, size: number): void {
    const told = Number.isNaN(price) ? price : priceOf(price);
    this.target.execute(symbolOf(symbol), side && sideOf(side), idOf(id), told, sizeOf(size));
  }

  replace(symbol: string, id: number, newId: number, price: number, size: number): void {
    this.target.replace(symbolOf(symbol), idOf(id), idOf(newId), priceOf(price), sizeOf(size));
  }

  hiddenTrade(symbol: string, price: number, size: number, taker?: Side): void {
    this.target.hiddenTrade(symbolOf(symbol), priceOf(price), sizeOf(size), taker && sideOf(taker));
  }

  cross(symbol: string, price: number, size: number): void {
    this.target.cross(symbolOf(symbol), priceOf(price), sizeOf(size));
  }
}

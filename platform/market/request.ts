import { parseZone } from '../files/zones.ts';
import { UserError } from '../model/errors.ts';
import { quote } from '../text/format.ts';
import { hint } from '../text/nearest.ts';
import { parsePeriod, type Period } from './period.ts';

/** The kinds of event that a subscriber can ask for, as bits. */
export const Content = {
  topOfBook: 1,
  orders: 2,
  levels: 4,
  trades: 8,
  stats: 16,
  dividends: 32,
  bars: 64,
  funding: 128,
  /** For those who build longer bars: a feed's own, without the wait for the simulators. */
  barsAtOnce: 256,
} as const;

export const QUOTES = Content.topOfBook | Content.orders | Content.levels;
const EVERYTHING = Content.orders | Content.trades | Content.stats | Content.dividends | Content.bars | Content.funding;

const CONTENT_BY_NAME = new Map<string, number>([
  ['TOP_OF_BOOK', Content.topOfBook],
  ['OPEN_BOOK', Content.orders],
  ['TOTAL_VIEW', Content.orders],
  ['LEVEL_2', Content.levels],
  ['LATEST_TICK', Content.trades],
  ['MARKET_STAT', Content.stats],
  ['DIVIDEND', Content.dividends],
  ['BARS', Content.bars],
  ['FUNDING', Content.funding],
]);
const KEYS = ['symbols', 'content', 'period', 'zone', 'type'];
export const MAX_SYMBOLS = 20_000;

export interface MarketDataRequest {
  readonly symbols: readonly string[];
  readonly content: number;
  /** Bars of this length are built, in place of the feed's own. */
  readonly period?: Period;
  /** Where their days begin, if not where the feed's do. */
  readonly zone?: string;
}

const listIn = (text: string): string[] => [...new Set(text.split(',').map((item) => item.trim()))].filter(Boolean);

function readContent(text: string): number {
  let content = 0;
  for (const name of listIn(text)) {
    const bit = CONTENT_BY_NAME.get(name.toUpperCase());
    if (bit === undefined)
      throw new UserError(`there is no content ${quote(name)}${hint(name, CONTENT_BY_NAME.keys())}`);
    content |= bit;
  }
  // The fuller view of the book includes the others, and together they would show each change twice.
  if (content & Content.orders) content &= ~Content.levels;
  if (content & (Content.orders | Content.levels)) content &= ~Content.topOfBook;
  return content || EVERYTHING;
}

/** Reads `symbols=A,B:content=TOP_OF_BOOK`. A colon that no `key=` follows is part of a symbol, as in `BTC/USDT:USDT`. */
export function parseMarketDataRequest(text: string): MarketDataRequest {
  const fields = new Map<string, string>();
  for (const pair of text.split(/:(?=\s*\w+\s*=)/)) {
    const [, key, value] = /^\s*(\w+)\s*=(.*)$/s.exec(pair) ?? [];
    if (key === undefined) throw new UserError(`a market-data request is symbols=A,B:content=…, not ${quote(text)}`);
    if (!KEYS.includes(key.toLowerCase()))
      throw new UserError(`a market-data request has no ${quote(key)}${hint(key, KEYS)}`);
    fields.set(key.toLowerCase(), value);
  }
  const symbols = listIn(fields.get('symbols') ?? '');
  if (symbols.length === 0) throw new UserError('a market-data request needs symbols, as in symbols=AAPL');
  if (symbols.length > MAX_SYMBOLS) throw new UserError(`a market-data request has at most ${MAX_SYMBOLS} symbols`);
  const content = readContent(fields.get('content') ?? '');
  const [period, zone] = [fields.get('period')?.trim(), fields.get('zone')?.trim()];
  if (period === undefined) {
    if (zone !== undefined) throw new UserError('a zone in a market-data request needs a period, as in period=1d');
    return { symbols, content };
  }
  if (!(content & Content.bars)) throw new UserError('a period in a market-data request needs the content BARS');
  return { symbols, content, period: parsePeriod(period), ...(zone !== undefined && { zone: parseZone(zone) }) };
}

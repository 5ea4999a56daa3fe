import { setTimeout as sleep } from 'node:timers/promises';
import type { Exchange, FundingRate, OrderBook, Trade } from 'ccxt';
import { SideMirror } from '../../../platform/market/side-mirror.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Time } from '../../../platform/model/market.ts';

const FUNDING_POLL_MS = 60_000;
const CLOSE_WAIT_MS = 1000;

/** Publishes one message about a symbol. */
export type Send = (symbol: string, write: (writer: FeedWriter, time: Time) => void) => void;

/** One of ccxt's clients, from its first subscription to its first fault. */
export class Connection {
  /** Rejects with the first fault, or resolves when it is closed. */
  readonly ended: Promise<void>;
  private fail!: (error: unknown) => void;
  private readonly over = new AbortController();

  constructor(
    private readonly exchange: Exchange,
    private readonly depth: number,
    private readonly send: Send,
  ) {
    this.ended = new Promise((resolve, reject) => {
      this.fail = reject;
      this.over.signal.addEventListener('abort', () => resolve());
    });
  }

  watch(symbol: string): void {
    const { exchange } = this;
    const mirrors = [new SideMirror(symbol, 'buy'), new SideMirror(symbol, 'sell')];
    if (exchange.has.watchOrderBook) {
      void this.follow(
        () => exchange.watchOrderBook(symbol),
        (book) => this.sendBook(symbol, book, mirrors),
      );
    }
    if (exchange.has.watchTrades) {
      void this.follow(
        () => exchange.watchTrades(symbol),
        (trades) => trades.forEach((trade) => this.sendTrade(symbol, trade)),
      );
    }
    if (exchange.markets?.[symbol]?.swap && (exchange.has.watchFundingRate || exchange.has.fetchFundingRate))
      void this.follow(this.fundingOf(symbol), (funding) => this.sendFunding(symbol, funding));
  }

  async close(): Promise<void> {
    this.over.abort();
    await Promise.race([this.exchange.close().catch(() => {}), sleep(CLOSE_WAIT_MS, undefined, { ref: false })]);
  }

  private async follow<Update>(next: () => Promise<Update>, take: (update: Update) => void): Promise<void> {
    const { signal } = this.over;
    try {
      while (!signal.aborted) {
        const update = await next();
        if (!signal.aborted) take(update);
      }
    } catch (error) {
      this.fail(error);
    }
  }

  /** An exchange that does not stream its rates is asked for them. */
  private fundingOf(symbol: string): () => Promise<FundingRate> {
    const { exchange } = this;
    if (exchange.has.watchFundingRate) return () => exchange.watchFundingRate(symbol);
    let polls = 0;
    return async () => {
      if (polls++ > 0) await sleep(FUNDING_POLL_MS, undefined, { signal: this.over.signal });
      return exchange.fetchFundingRate(symbol);
    };
  }

  private sendBook(symbol: string, { bids, asks }: OrderBook, mirrors: readonly SideMirror[]): void {
    this.show(bids, mirrors[0]);
    this.show(asks, mirrors[1]);
    this.send(symbol, (writer) => mirrors.forEach((mirror) => mirror.write(writer)));
  }

  /** Some exchanges list single orders, so rows of one price are added up. */
  private show(rows: OrderBook['bids'], mirror: SideMirror): void {
    for (let at = 0, levels = 0; at < rows.length && levels < this.depth; levels++) {
      const price = exact(rows[at][0] ?? NaN);
      let size = rows[at][1] ?? NaN;
      while (++at < rows.length && exact(rows[at][0] ?? NaN) === price) size += rows[at][1] ?? NaN;
      if (Number.isFinite(price) && size > 0) mirror.show(price, exact(size));
    }
  }

  private sendTrade(symbol: string, { price = NaN, amount = NaN, side }: Trade): void {
    if (!Number.isFinite(price) || !(amount > 0)) return;
    const taker = side === 'buy' ? 'buy' : side === 'sell' ? 'sell' : undefined;
    this.send(symbol, (writer) => writer.trade(symbol, exact(price), exact(amount), taker));
  }

  private sendFunding(symbol: string, funding: FundingRate | undefined): void {
    const { fundingRate: rate, fundingTimestamp, nextFundingTimestamp, markPrice } = funding ?? {};
    if (rate === undefined) return;
    this.send(symbol, (writer, time) => {
      const fundingTime = fundingTimestamp ?? nextFundingTimestamp;
      writer.event({
        type: 'funding',
        time,
        symbol,
        rate,
        ...(fundingTime !== undefined && { fundingTime }),
        ...(markPrice !== undefined && { markPrice: exact(markPrice) }),
      });
    });
  }
}

import type { Feed } from '../../../platform/market/feed.ts';
import { exact } from '../../../platform/model/decimal.ts';
import type { Side, Time, Trade } from '../../../platform/model/market.ts';
import { MergedQueue } from './merged-queue.ts';
import { RestingFills } from './resting-fills.ts';
import { SimulatedBook, type Tally } from './simulated-book.ts';
import type { Executions } from './simulated-order.ts';
import { Stops } from './stops.ts';

/** Whether a match adds to the volume traded, or only takes the place of a real trade's resting order. */
export type Volume = 'new' | 'diverted';

/** All that the simulator keeps for one symbol. */
export class SymbolMarket implements Tally {
  /** The feed whose book it trades in. */
  feed: Feed | undefined = undefined;
  lastTrade: Trade | undefined = undefined;
  tradedVolume = 0;
  ordersPlaced = 0;
  readonly matched: Record<Side, number> = { buy: 0, sell: 0 };
  readonly stops: Record<Side, Stops> = { buy: new Stops('buy'), sell: new Stops('sell') };
  readonly queue: MergedQueue;
  readonly book: SimulatedBook;
  readonly restingFills: RestingFills;

  constructor(
    readonly symbol: string,
    private readonly now: () => Time,
    executions: Executions,
  ) {
    this.queue = new MergedQueue(symbol);
    this.book = new SimulatedBook(this.queue, this);
    this.restingFills = new RestingFills(this, executions);
  }

  follow(feed: Feed): void {
    this.feed = feed;
    this.queue.follow(feed.market.book(this.symbol));
  }

  noteRealTrade(trade: Trade): void {
    this.lastTrade = trade;
    this.tradedVolume = exact(this.tradedVolume + trade.size);
  }

  noteMatch(price: number, size: number, taker: Side, volume: Volume): void {
    this.lastTrade = { type: 'trade', time: this.now(), symbol: this.symbol, price, size, side: taker };
    if (volume === 'new') this.tradedVolume = exact(this.tradedVolume + size);
  }
}

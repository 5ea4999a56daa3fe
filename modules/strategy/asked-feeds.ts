import type { Feed } from '../../platform/market/feed.ts';

/** Which feeds a strategy's book of each symbol comes from: those that it has requests open at, or else the last such. */
export class AskedFeeds {
  private readonly current = new Map<string, readonly Feed[]>();
  /** The ids of the open requests, by symbol and feed. */
  private readonly open = new Map<string, Map<Feed, Set<number>>>();

  of(symbol: string): readonly Feed[] | undefined {
    return this.current.get(symbol);
  }

  add(requestId: number, feed: Feed, symbols: readonly string[]): void {
    for (const symbol of symbols) {
      const feeds = this.open.get(symbol) ?? new Map<Feed, Set<number>>();
      this.open.set(symbol, feeds.set(feed, (feeds.get(feed) ?? new Set<number>()).add(requestId)));
      this.current.set(symbol, [...feeds.keys()]);
    }
  }

  remove(requestId: number, feed: Feed, symbols: readonly string[]): void {
    for (const symbol of symbols) {
      const ids = this.open.get(symbol)?.get(feed);
      if (ids?.delete(requestId) && ids.size === 0) this.leave(symbol, feed);
    }
  }

  /** A feed's stop ends all requests to it. */
  removeFeed(feed: Feed): void {
    for (const symbol of this.open.keys()) this.leave(symbol, feed);
  }

  /** All requests end together, so each book stays as it is. */
  removeAll(): void {
    this.open.clear();
  }

  private leave(symbol: string, feed: Feed): void {
    const feeds = this.open.get(symbol)!;
    if (!feeds.delete(feed)) return;
    if (feeds.size > 0) this.current.set(symbol, [...feeds.keys()]);
    else this.open.delete(symbol);
  }
}

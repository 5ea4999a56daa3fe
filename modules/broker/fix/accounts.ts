import type { ModuleContext } from '../../../platform/container/module.ts';
import { FeedWatch } from '../../../platform/market/feed-watch.ts';
import { Account } from '../../../platform/trading/account.ts';
import { FREE_STOCK } from '../../../platform/trading/scheme.ts';
import type { FixOptions } from './options.ts';

/** How often prices alone may move the figures and the report's curve. */
const MARK_MS = 1000;

/** An account for each strategy, built from its fills and valued at the feeds' prices. */
export class Accounts {
  readonly all: Account[] = [];
  private readonly bySource = new Map<string, Account>();
  private readonly prices: FeedWatch;
  private nextMark = -Infinity;

  constructor(
    private readonly options: FixOptions,
    private readonly context: ModuleContext,
  ) {
    this.prices = new FeedWatch(context, options.feed);
  }

  start(): void {
    this.prices.start(() => ({ onMessageEnd: () => this.mark() }));
  }

  stop(): void {
    this.prices.stop();
  }

  of(source: string): Account {
    let account = this.bySource.get(source);
    if (account !== undefined) return account;
    const { cash, mult, bySymbol } = this.options;
    account = new Account(source, {
      cash,
      schemeFor: (symbol) => ({ ...FREE_STOCK, mult: bySymbol?.get(symbol)?.mult ?? mult }),
      priceOf: (symbol) => this.prices.lastPrice(symbol),
    });
    this.bySource.set(source, account);
    this.all.push(account);
    return account;
  }

  private mark(): void {
    const now = this.context.now();
    if (now < this.nextMark) return;
    this.nextMark = now + MARK_MS;
    for (const account of this.all) account.mark(now);
  }
}

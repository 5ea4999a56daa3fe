import { exact } from '../../platform/model/decimal.ts';
import type { Account } from '../../platform/trading/account.ts';

const profitOf = ({ value, deposits }: Account): number => value - deposits;

/** The accounts of the strategies that use a gate, taken together. */
export class GuardedAccounts {
  /** Each with its profit at the time from which the loss is counted. */
  private readonly baselines = new Map<Account, number>();

  add(account: Account): Account {
    if (!this.baselines.has(account)) this.baselines.set(account, profitOf(account));
    return account;
  }

  position(symbol: string): number {
    let held = 0;
    for (const { holdings } of this.baselines.keys()) held += holdings.get(symbol)?.quantity ?? 0;
    return exact(held);
  }

  /** Realised and open, after costs. Cash that was added or taken out is no part of it. */
  get loss(): number {
    let loss = 0;
    for (const [account, baseline] of this.baselines) loss += baseline - profitOf(account);
    return exact(loss);
  }

  countAfresh(): void {
    for (const account of this.baselines.keys()) this.baselines.set(account, profitOf(account));
  }
}

import type { Services } from '../container/services.ts';
import type { Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import { accountName, keeperOfAccounts, onFirstStart } from '../pages/watch.ts';
import type { Account } from '../trading/account.ts';
import type { Broker } from '../trading/broker.ts';
import type { AccountData } from './data.ts';
import { figuresOf } from './figures.ts';
import type { Series, SeriesPool } from './series.ts';

export const MAX_ACCOUNTS = 50;
/** Among hundreds of symbols, an account's own curves still get their detail. */
const WEIGHT = 16;

export class AccountTrack {
  readonly value: Series;
  private readonly drawdown: Series;
  private readonly cash: Series;
  private inPercent = false;
  private peak = 0;

  /** `index` is its place among the report's accounts. */
  constructor(
    readonly account: Account,
    readonly name: string,
    readonly index: number,
    pool: SeriesPool,
  ) {
    [this.value, this.drawdown, this.cash] = [pool.create(WEIGHT), pool.create(WEIGHT), pool.create(WEIGHT)];
    account.observers.push((_, time, value, worth) => this.mark(time, value, worth));
  }

  data(journal: AccountTrack | undefined): AccountData {
    return {
      name: this.name,
      figures: figuresOf(this.account),
      value: this.value.encode(),
      journalValue: journal?.value.encode(),
      drawdown: this.drawdown.encode(),
      drawdownUnit: this.inPercent ? 'percent' : 'money',
      cash: this.cash.encode(),
    };
  }

  private mark(time: Time, value: number, worth: number): void {
    this.value.add(time, value);
    this.cash.step(time, this.account.cash);
    if (!this.inPercent && !Number.isNaN(worth)) {
      // As in the figures, falls are in money only while nothing has been paid in.
      [this.inPercent, this.peak] = [true, this.account.firstWorth];
      this.drawdown.clear();
    }
    const level = this.inPercent ? worth : value - this.account.deposits;
    if (Number.isNaN(level)) return;
    if (level > this.peak) this.peak = level;
    this.drawdown.add(time, this.inPercent ? 100 * (level / this.peak - 1) : level - this.peak);
  }
}

/** Follows every account of the agent's brokers, those that have since been deleted too. */
export class AccountTracks {
  /** Some accounts were left out. */
  isFull = false;
  private readonly tracks = new Map<Account, AccountTrack>();
  private readonly brokers: { readonly broker: Broker; readonly name: string }[] = [];

  /** `onMessage` gets the brokers' reports and round trips. */
  constructor(
    service: Services,
    private readonly pool: SeriesPool,
    onMessage?: (message: Message, track: AccountTrack | undefined) => void,
  ) {
    onFirstStart(service, (instance) => {
      const broker = keeperOfAccounts(instance);
      if (broker !== undefined) {
        this.brokers.push({ broker, name: instance.name });
        broker.messages.subscribe((message) => {
          if (message.type !== 'executionReport' && message.type !== 'roundTrip') return;
          // Not `accountOf`, which could open an account, and so change the run.
          const account = broker.accounts.find(({ name }) => name === message.source || name === instance.urn);
          const track = account && this.track(account, instance.name);
          onMessage?.(message, track);
        });
      }
      this.discover();
    });
  }

  get all(): AccountTrack[] {
    return [...this.tracks.values()];
  }

  /** Brokers open accounts on first use, and tell nobody. */
  discover(): void {
    for (const { broker, name } of this.brokers) for (const account of broker.accounts) this.track(account, name);
  }

  private track(account: Account, broker: string): AccountTrack | undefined {
    let track = this.tracks.get(account);
    if (track !== undefined) return track;
    if (this.tracks.size === MAX_ACCOUNTS) return void (this.isFull = true);
    track = new AccountTrack(account, accountName(account, broker), this.tracks.size, this.pool);
    this.tracks.set(account, track);
    return track;
  }
}

import type { Session } from '../session.ts';
import type { BarHandlers, DataStatus } from './handlers.ts';
import type { StoredSeries } from './series.ts';

/** Tells a bar strategy of its account and its data. */
export class Notices {
  private readonly told = new WeakMap<StoredSeries, DataStatus>();
  private readonly noted = new Map<StoredSeries, DataStatus>();

  constructor(private readonly session: Session) {}

  ofAccount(strategy: BarHandlers): void {
    const { session } = this;
    const { cash, value, fundValue, fundShares } = session.account;
    session.call('onCashValue', () => strategy.onCashValue?.(cash, value));
    session.call('onFund', () => strategy.onFund?.(cash, value, fundValue, fundShares));
  }

  noteStatus(series: StoredSeries, status: DataStatus): void {
    this.noted.set(series, status);
  }

  /** For the series that have got a bar. */
  beforeBars(strategy: BarHandlers, all: readonly StoredSeries[]): void {
    for (const series of all) this.tell(strategy, series, series.source.module.feed?.kind ?? 'live');
  }

  afterBars(strategy: BarHandlers): void {
    for (const [series, status] of this.noted) this.tell(strategy, series, status);
    this.noted.clear();
  }

  private tell(strategy: BarHandlers, series: StoredSeries, status: DataStatus): void {
    if (this.told.get(series) === status || this.told.get(series) === 'ended') return;
    this.told.set(series, status);
    this.session.call('onDataStatus', () => strategy.onDataStatus?.(series, status));
  }
}

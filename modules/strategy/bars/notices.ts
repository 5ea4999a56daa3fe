import { counted } from '../../../platform/text/format.ts';
import type { Session } from '../session.ts';
import type { Chart } from './chart.ts';
import type { BarHandlers, DataStatus } from './handlers.ts';
import { StoredSeries } from './series.ts';

/** Tells a bar strategy of its account and its data. */
export class Notices {
  private readonly told = new WeakMap<StoredSeries, DataStatus>();
  private readonly noted = new Map<StoredSeries, DataStatus>();

  constructor(private readonly session: Session) {}

  ofAccount(strategy: BarHandlers): void {
    if (strategy.onCashValue === undefined && strategy.onFund === undefined) return;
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

  /** Says why a strategy whose data has ended never got to `next`. */
  explainSilence({ unready, series }: Chart): void {
    if (unready === undefined || !series.every(({ source }) => source.module.feed?.finished)) return;
    const cause =
      unready instanceof StoredSeries
        ? `no bars came for ${unready.symbol}${unready.period ? '' : "; on a feed of trades, ask for a period, as in requestBars(symbol, source, { period: '1m' })"}`
        : `${unready.name} had no value after ${counted(unready.line.timeline.last + 1, 'bar')}`;
    this.session.context.warn(`next() never ran: ${cause}`);
  }

  private tell(strategy: BarHandlers, series: StoredSeries, status: DataStatus): void {
    if (this.told.get(series) === status || this.told.get(series) === 'ended') return;
    this.told.set(series, status);
    this.session.call('onDataStatus', () => strategy.onDataStatus?.(series, status));
  }
}

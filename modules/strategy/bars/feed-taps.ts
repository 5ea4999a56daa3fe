import type { MarketListener } from '../../../platform/market/listener.ts';
import type { Bar } from '../../../platform/model/market.ts';
import type { Chart } from './chart.ts';
import type { DataStatus } from './handlers.ts';
import type { StoredSeries } from './series.ts';

export interface TapHandlers {
  /** A bar has come, and no simulator has matched it yet. */
  readonly opening: ((series: StoredSeries, bar: Bar) => void) | undefined;
  readonly status: ((series: StoredSeries, status: DataStatus) => void) | undefined;
}

/** Hears from a strategy's feeds what their flows do not carry. A strategy that has no use for it pays nothing. */
export class FeedTaps {
  private stops: (() => void)[] = [];

  constructor(private readonly chart: Chart) {}

  /** Replaces the taps so far. */
  listen({ opening, status }: TapHandlers): void {
    this.stop();
    if (opening === undefined && status === undefined) return;
    const { chart } = this;
    for (const { urn, module } of new Set(chart.series.map(({ source }) => source))) {
      const own = (): StoredSeries[] => chart.series.filter(({ source }) => source.urn === urn);
      const listener: MarketListener = {};
      if (opening !== undefined) {
        listener.onBar = (bar) => {
          const series = chart.seriesOf(bar, urn);
          if (series !== undefined) opening(series, bar);
        };
      }
      if (status !== undefined) {
        listener.onFeedEnd = () => own().forEach((series) => status(series, 'ended'));
        listener.onEvent = (_book, event) => {
          if (event.type !== 'marketstat' || event.status !== 'disconnected') return;
          for (const series of own()) if (series.symbol === event.symbol) status(series, 'disconnected');
        };
      }
      if (module.feed !== undefined) this.stops.push(module.feed.market.listen(listener));
    }
  }

  stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }
}

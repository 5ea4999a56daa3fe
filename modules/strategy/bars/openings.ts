import type { Bar } from '../../../platform/model/market.ts';
import type { Session } from '../session.ts';
import type { Version } from './handlers.ts';
import type { StoredSeries } from './series.ts';
import type { Timers } from './timers.ts';

/** Runs `nextOpen` and the timers that cheat. They are shown the new bars' opens, and nothing later. */
export class Openings {
  /** Whether the handlers of the open have had a turn. */
  hasOpened = false;
  private bars = new Map<StoredSeries, Bar>();

  constructor(
    private readonly session: Session,
    private readonly timers: Timers,
    private readonly schedule: (task: (version: Version) => void) => void,
  ) {}

  add(series: StoredSeries, bar: Bar, brokerCheats = false): void {
    if (!brokerCheats && !this.timers.anyCheats) return;
    if (this.bars.size === 0) this.schedule((version) => this.run(version, bar, brokerCheats));
    this.bars.set(series, bar);
  }

  private run({ strategy, nexts }: Version, { time }: Bar, brokerCheats: boolean): void {
    const { bars, session } = this;
    this.bars = new Map();
    const restores = [...bars].map(([series, bar]) => showOpening(series, bar));
    try {
      this.timers.fire(strategy, time, 'cheatsOnly');
      if (!brokerCheats) return;
      this.hasOpened = true;
      const name = nexts === 0 ? 'prenextOpen' : nexts === 1 && strategy.nextStartOpen ? 'nextStartOpen' : 'nextOpen';
      session.call(name, () => strategy[name]?.());
    } finally {
      for (const restore of restores.toReversed()) restore();
    }
  }
}

/** The book's last price is turned back too: sizers and targets go by it. Returns the function that undoes both. */
function showOpening(series: StoredSeries, bar: Bar): () => void {
  const book = series.source.module.feed!.market.book(series.symbol);
  const { lastPrice } = book;
  book.lastPrice = bar.open;
  series.showOpening(bar);
  return () => {
    book.lastPrice = lastPrice;
    series.showOpening(undefined);
  };
}

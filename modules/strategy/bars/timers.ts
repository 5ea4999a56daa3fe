import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import { grouped } from '../../../platform/text/format.ts';
import type { Session } from '../session.ts';
import type { Chart } from './chart.ts';
import type { BarHandlers } from './handlers.ts';
import type { TimerSpec } from './timer-spec.ts';
import { DailyTimer } from './timer.ts';

export const MAX_TIMERS = 10_000;

/** A strategy's timers. In a reload, those that the new `onStart` sets take the place of those that the old one set. */
export class Timers {
  /** The time of the last bar. */
  private checkedTo: Time = -Infinity;
  private all: DailyTimer[] = [];
  private declared: DailyTimer[] = [];
  private beforeReload: { all: DailyTimer[]; declared: DailyTimer[] } = { all: [], declared: [] };

  constructor(
    private readonly session: Session,
    private readonly chart: Chart,
  ) {}

  get anyCheats(): boolean {
    return this.all.some(({ spec }) => spec.cheat);
  }

  add(spec: TimerSpec): DailyTimer {
    const { isStarting } = this.session;
    const forerunner = isStarting ? this.beforeReload.declared.at(this.declared.length) : undefined;
    const timer = new DailyTimer(spec, this.checkedTo, forerunner);
    this.all = [...this.all.filter(({ isCancelled }) => !isCancelled), timer];
    if (this.all.length > MAX_TIMERS) throw new UserError(`a strategy has at most ${grouped(MAX_TIMERS)} timers`);
    if (isStarting) this.declared.push(timer);
    return timer;
  }

  afterMatching(strategy: BarHandlers, time: Time): void {
    this.checkedTo = time;
    if (this.all.length > 0) this.fire(strategy, time, 'all');
  }

  /** Fires those that are due on the bar of `time`, and have not fired on it. */
  fire(strategy: BarHandlers, time: Time, which: 'all' | 'cheatsOnly'): void {
    const { all } = this;
    const { firstSeries } = this.chart;
    this.session.call('onTimer', () => {
      for (const timer of all) {
        if (timer.isCancelled || (which === 'cheatsOnly' && !timer.spec.cheat)) continue;
        const when = timer.due(time, firstSeries);
        if (when !== undefined) this.session.call('onTimer', () => strategy.onTimer(timer, when));
      }
    });
  }

  beginReload(): void {
    const { all, declared } = this;
    this.beforeReload = { all, declared };
    this.all = all.filter((timer) => !declared.includes(timer));
    this.declared = [];
  }

  endReload(succeeded: boolean): void {
    if (!succeeded) ({ all: this.all, declared: this.declared } = this.beforeReload);
    this.beforeReload = { all: [], declared: [] };
  }
}

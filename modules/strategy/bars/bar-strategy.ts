import type { Time } from '../../../platform/model/market.ts';
import { sessionOf } from '../attachment.ts';
import { Strategy } from '../strategy.ts';
import type { DataStatus } from './handlers.ts';
import { BarRunner } from './runner.ts';
import type { BarOptions, Series } from './series.ts';
import type { BarTimer, TimerSpec } from './timer-spec.ts';

/** A strategy that goes bar by bar. Ask for bars and make indicators in `onStart`, and trade in `next`. */
export class BarStrategy extends Strategy {
  readonly #runner = sessionOf(this).part(BarRunner);

  constructor() {
    super();
    this.#runner.attach(this);
  }

  /** Runs in place of `next` until every series has a bar and every indicator a value. */
  prenext(): void {}
  /** Runs in place of the first `next`. */
  nextStart(): void {
    return this.next();
  }
  /** Runs once for each time, after all of its bars and the reports that they caused. */
  next(): void {}

  /** With the broker's `coo`, runs before a bar is matched. The series show its open; indicators are a bar behind. */
  nextOpen?(): void;
  /** Runs in place of `nextOpen` until the indicators are ready. */
  prenextOpen?(): void;
  /** Runs in place of the first `nextOpen`. */
  nextStartOpen?(): void;

  /** `when` is the time that the timer was set for; the bar on which it fires may be later. */
  onTimer(_timer: BarTimer, _when: Time): void {}
  /** Runs on each bar, before the timers and `next`. */
  onCashValue?(cash: number, value: number): void;
  /** Runs on each bar, after `onCashValue`. */
  onFund?(cash: number, value: number, fundValue: number, fundShares: number): void;
  /** Runs when a series' bars begin, are cut off, or end. */
  onDataStatus?(series: Series, status: DataStatus): void;

  /** Asks a feed for a symbol's bars. `source` may be left out if the agent has one feed. */
  requestBars(symbol: string, source?: string, options: BarOptions = {}): Series {
    return this.#runner.requestBars(symbol, source, options);
  }

  /** Has `onTimer` called at a time of day. */
  addTimer(spec: TimerSpec): BarTimer {
    return this.#runner.addTimer(spec);
  }
}

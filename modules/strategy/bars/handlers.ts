import type { Time } from '../../../platform/model/market.ts';
import type { Strategy } from '../strategy.ts';
import type { Series } from './series.ts';
import type { BarTimer } from './timer-spec.ts';

/** `historical` or `live` when bars begin to come, and again after `disconnected`. */
export type DataStatus = 'historical' | 'live' | 'disconnected' | 'ended';

/** What is called of a `BarStrategy`. */
export interface BarHandlers {
  prenext(): void;
  nextStart(): void;
  next(): void;
  prenextOpen?(): void;
  nextStartOpen?(): void;
  nextOpen?(): void;
  onTimer(timer: BarTimer, when: Time): void;
  onCashValue?(cash: number, value: number): void;
  onFund?(cash: number, value: number, fundValue: number, fundShares: number): void;
  onDataStatus?(series: Series, status: DataStatus): void;
}

/** One version of a bar strategy's code, and how far it has come. */
export interface Version {
  readonly strategy: Strategy & BarHandlers;
  /** How often `nextStart` and `next` have run since the last `prenext`, up to 2. */
  nexts: number;
  /** What a subclass does on each bar ahead of `next`. */
  beforeNext: (() => void) | undefined;
}

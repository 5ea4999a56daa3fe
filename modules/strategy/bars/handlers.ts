import type { Time } from '../../../platform/model/market.ts';
import type { Series } from './series.ts';
import type { BarTimer } from './timer.ts';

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

import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';

/** The prices so far of the period that ends at `end`. */
export class FormingBar {
  high = -Infinity;
  low = Infinity;
  close = NaN;
  volume = 0;

  constructor(
    readonly end: Time,
    readonly open: number,
  ) {}

  add(high: number, low: number, close: number, volume: number): void {
    if (high > this.high) this.high = high;
    if (low < this.low) this.low = low;
    this.close = close;
    this.volume = exact(this.volume + volume);
  }
}

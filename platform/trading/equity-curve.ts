import type { Time } from '../model/market.ts';

/** Falls below this are float dust. */
const DUST = 1e-9;

/** The deepest fall of a curve from its peak. */
export class Drawdown {
  deepest = 0;
  peak = 0;
  private peakTime: Time = Infinity;
  private from: Time = 0;
  /** Infinity until the deepest fall is made good. */
  private until: Time = 0;

  constructor(peak: number) {
    this.peak = peak;
  }

  /** A fall is measured in units of `unit`. */
  add(time: Time, level: number, unit: number): void {
    if (level >= this.peak - DUST) {
      if (level > this.peak) this.peak = level;
      this.peakTime = time;
      if (this.until === Infinity) this.until = time;
    } else if (this.peak - level > this.deepest * unit) {
      this.deepest = (this.peak - level) / unit;
      this.from = this.peakTime = Math.min(this.peakTime, time);
      this.until = Infinity;
    }
  }

  lengthMs(now: Time): number {
    return this.deepest === 0 ? 0 : Math.min(this.until, now) - this.from;
  }
}

/** The mean and spread of the returns from each day's last level to the next's, by Welford's method. */
export class DailyReturns {
  private day = NaN;
  private level = NaN;
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(private levelBefore: number) {}

  add(day: number, level: number): void {
    if (day !== this.day) {
      if (!Number.isNaN(this.day)) {
        [this.count, this.mean, this.squares] = this.withToday();
        this.levelBefore = this.level;
      }
      this.day = day;
    }
    this.level = level;
  }

  /** Scaled to a year by how many days with prices `years` had. NaN if there is no spread. */
  sharpe(years: number): number {
    const [count, mean, squares] = this.withToday();
    const deviation = Math.sqrt(squares / (count - 1));
    return deviation > DUST ? (mean / deviation) * Math.sqrt(count / years) : NaN;
  }

  private withToday(): [count: number, mean: number, squares: number] {
    // An account that has lost all has no returns any more.
    const today = this.levelBefore > 0 ? this.level / this.levelBefore - 1 : NaN;
    const mean = this.mean + (today - this.mean) / (this.count + 1);
    return [this.count + 1, mean, this.squares + (today - this.mean) * (today - mean)];
  }
}

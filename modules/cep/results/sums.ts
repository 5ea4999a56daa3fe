import { withoutDust } from '../expressions/values.ts';
import type { Aggregator } from './aggregators.ts';

/** Splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** Larger values have squares that a double cannot hold, and count as infinite. */
const MAX_VALUE = 1e150;
/** What rounding can leave in a sum of squares: a part of it after a long run, and a part of the largest it has been. */
const RESIDUE = 1e-26;
const PEAK_RESIDUE = 1e-30;

/** A sum with twice a double's digits, so that taking a value away again leaves no trace of it. */
class WideSum {
  high = 0;
  low = 0;

  add(value: number): void {
    const sum = this.high + value;
    const added = sum - this.high;
    const low = this.low + (this.high - (sum - added) + (value - added));
    this.high = sum + low;
    this.low = low - (this.high - sum);
  }

  addProduct(a: number, b: number): void {
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const aLow = a - aHigh;
    const bLow = b - bHigh;
    const product = a * b;
    this.add(product);
    this.add(aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow);
  }

  set(high: number, low: number): void {
    this.high = high;
    this.low = low;
  }
}

export class Sum implements Aggregator<number> {
  protected count = 0;
  protected readonly sum = new WideSum();
  /** The sum of the values without their signs, which tells how much of `sum` can be dust. */
  private size = 0;
  // Values that are not finite are counted apart, or they would spoil the sum for good. NaN counts as both.
  private above = 0;
  private below = 0;

  add(value: number): void {
    this.change(value, 1);
  }

  remove(value: number): void {
    this.change(value, -1);
  }

  value(): number | null {
    if (this.count === 0) return null;
    if (this.isFinite) return withoutDust(this.sum.high, this.size);
    return this.below === 0 ? Infinity : this.above === 0 ? -Infinity : NaN;
  }

  protected get isFinite(): boolean {
    return this.above + this.below === 0;
  }

  protected include(value: number, sign: 1 | -1): void {
    this.sum.add(sign * value);
    this.size += sign * Math.abs(value);
  }

  protected clear(): void {
    this.sum.set(0, 0);
    this.size = 0;
  }

  private change(value: number, sign: 1 | -1): void {
    if (Math.abs(value) <= MAX_VALUE) this.include(value, sign);
    else {
      if (!(value < 0)) this.above += sign;
      if (!(value > 0)) this.below += sign;
    }
    if ((this.count += sign) === 0) this.clear();
  }
}

export class Average extends Sum {
  override value(): number | null {
    const sum = super.value();
    return sum === null ? null : withoutDust(sum / this.count);
  }
}

/** Of a sample, as in Esper: null for fewer than two values. */
export class StandardDeviation extends Sum {
  private readonly squares = new WideSum();
  private readonly scratch = new WideSum();
  private peak = 0;

  override value(): number | null {
    const { count, sum, squares, scratch } = this;
    if (count < 2) return null;
    if (!this.isFinite) return NaN;
    // The squares less sum × sum / count, with the quotient in two parts as well.
    const mean = sum.high / count;
    scratch.set(sum.high, sum.low);
    scratch.addProduct(-mean, count);
    const meanLow = scratch.high / count;
    scratch.set(squares.high, squares.low);
    scratch.addProduct(-mean, sum.high);
    scratch.add(-mean * sum.low - meanLow * sum.high);
    if (scratch.high <= squares.high * RESIDUE + this.peak * PEAK_RESIDUE) return 0;
    return withoutDust(Math.sqrt(scratch.high / (count - 1)), Math.abs(mean));
  }

  protected override include(value: number, sign: 1 | -1): void {
    super.include(value, sign);
    this.squares.addProduct(sign * value, value);
    this.peak = Math.max(this.peak, this.squares.high);
  }

  protected override clear(): void {
    super.clear();
    this.squares.set(0, 0);
    this.peak = 0;
  }
}

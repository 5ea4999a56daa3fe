import type { Operands, Step } from './timeline.ts';

/**
 * The mean of the last `period` values, from a running sum of their distances to a base near them. Rounding errors would
 * pile up in that, so a second sum is begun with each period, and takes over when it covers the whole window.
 */
export class MovingMean implements Step {
  private readonly window: Float64Array;
  private slot = 0;
  private base = NaN;
  private running = 0;
  private coming = 0;

  constructor(private readonly period: number) {
    this.window = new Float64Array(period);
  }

  next(operands: Operands): void {
    const value = operands.a;
    const { period, window, slot } = this;
    this.running += value - window[slot];
    window[slot] = value;
    this.coming += value - window[0];
    if (++this.slot === period) {
      this.base = window[0];
      this.running = this.coming;
      this.slot = this.coming = 0;
    }
    operands.result = this.base + this.running / period;
  }
}

/** Sums over values, taken from a base near them so that squares do not swallow small differences. */
class Sums {
  base = 0;
  plain = 0;
  squares = 0;
  /** The oldest value counts once, the next twice, and so on. */
  weighted = 0;

  restart(base: number): void {
    this.base = base;
    this.plain = this.squares = this.weighted = 0;
  }

  add(value: number, weight: number): void {
    const offset = value - this.base;
    this.plain += offset;
    this.squares += offset * offset;
    this.weighted += offset * weight;
  }

  removeOldest(value: number): void {
    const offset = value - this.base;
    this.weighted -= this.plain;
    this.plain -= offset;
    this.squares -= offset * offset;
  }
}

/** The figures of the last `period` values that take more sums than their mean. Those are renewed in the same way. */
export class MovingWindow implements Step {
  private readonly window: Float64Array;
  private slot = 0;
  private isFull = false;
  private running = new Sums();
  private coming = new Sums();

  constructor(
    private readonly period: number,
    private readonly figure: 'weightedMean' | 'deviation',
  ) {
    this.window = new Float64Array(period);
  }

  next(operands: Operands): void {
    const value = operands.a;
    const { period, window, running, coming } = this;
    if (this.slot === 0) coming.restart(value);
    running.removeOldest(window[this.slot]);
    running.add(value, period);
    window[this.slot] = value;
    coming.add(value, ++this.slot);
    if (this.slot === period) {
      this.running = coming;
      this.coming = running;
      this.slot = 0;
      this.isFull = true;
    }
    operands.result = this.isFull ? this.read() : NaN;
  }

  private read(): number {
    const { period } = this;
    const { base, plain, squares, weighted } = this.running;
    if (this.figure === 'weightedMean') return base + weighted / ((period * (period + 1)) / 2);
    return Math.sqrt(Math.max(0, squares - (plain * plain) / period) / period);
  }
}

/** Exponential smoothing that starts from the simple average of its first period. */
export class Smoothing implements Step {
  private count = 0;
  private level = 0;

  constructor(
    private readonly period: number,
    private readonly alpha: number,
  ) {}

  next(operands: Operands): void {
    operands.result = this.add(operands.a);
  }

  add(value: number): number {
    const isStarting = this.count < this.period;
    this.level += (value - this.level) * (isStarting ? 1 / ++this.count : this.alpha);
    return this.count < this.period ? NaN : this.level;
  }
}

/** The highest of the last `period` values, or with a `sign` of -1 the lowest. */
export class Extreme implements Step {
  /** A queue, in a ring, of the values that no later one has beaten, and of when each leaves the window. */
  private readonly values: Float64Array;
  private readonly leavesAt: Float64Array;
  private head = 0;
  private size = 0;
  private count = 0;

  constructor(
    private readonly period: number,
    private readonly sign: number,
  ) {
    this.values = new Float64Array(period);
    this.leavesAt = new Float64Array(period);
  }

  next(operands: Operands): void {
    const value = operands.a;
    const { period, sign, values, leavesAt } = this;
    if (++this.count === leavesAt[this.head]) {
      this.head = (this.head + 1) % period;
      this.size--;
    }
    while (this.size > 0 && sign * values[(this.head + this.size - 1) % period] <= sign * value) this.size--;
    const tail = (this.head + this.size++) % period;
    values[tail] = value;
    leavesAt[tail] = this.count + period;
    operands.result = this.count < period ? NaN : values[this.head];
  }
}

export class RelativeStrength implements Step {
  private previous = NaN;
  private readonly gains: Smoothing;
  private readonly losses: Smoothing;

  constructor(period: number) {
    this.gains = new Smoothing(period, 1 / period);
    this.losses = new Smoothing(period, 1 / period);
  }

  next(operands: Operands): void {
    const value = operands.a;
    const change = value - this.previous;
    this.previous = value;
    if (Number.isNaN(change)) return;
    const gain = this.gains.add(Math.max(change, 0));
    const moved = gain + this.losses.add(Math.max(-change, 0));
    operands.result = moved === 0 ? 50 : (100 * gain) / moved;
  }
}

export class TrueRange implements Step {
  private previousClose = NaN;

  next(operands: Operands): void {
    const { a: high, b: low, c: close } = operands;
    operands.result = Math.max(high, this.previousClose) - Math.min(low, this.previousClose);
    this.previousClose = close;
  }
}

/** A smaller difference is 0 at 8 decimals. */
const DUST = 0.5e-8;

/** Of `a` over `b`, or over a fixed `level`. */
export class Crossing implements Step {
  /** The sign of the last difference that was not zero. */
  private side = NaN;

  constructor(private readonly level: number | undefined) {}

  next(operands: Operands): void {
    const difference = this.level === undefined ? operands.a - operands.b : operands.a - this.level;
    const side = difference >= DUST ? 1 : difference <= -DUST ? -1 : 0;
    const before = this.side;
    if (side !== 0 || Number.isNaN(before)) this.side = side;
    if (!Number.isNaN(before)) operands.result = side * before < 0 ? side : 0;
  }
}

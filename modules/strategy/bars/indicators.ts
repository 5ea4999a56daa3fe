import { UserError } from '../../../platform/model/errors.ts';
import { grouped } from '../../../platform/text/format.ts';
import { type Line, StoredLine } from './line.ts';
import type { Series } from './series.ts';
import { Crossing, Extreme, MovingMean, MovingWindow, RelativeStrength, Smoothing, TrueRange } from './steps.ts';
import { formula, type Step } from './timeline.ts';

export const MAX_PERIOD = 1_000_000;

export function checkLine(call: string, line: Line): StoredLine {
  if (line instanceof StoredLine) return line;
  throw new UserError(`${call} takes a line, such as series.close or an indicator`);
}

function derive(name: string, settings: string | undefined, given: readonly Line[], make: () => Step): Line {
  const inputs = given.map((line) => checkLine(name, line));
  return inputs[0].timeline.chart.addIndicator(name, settings, inputs, make);
}

function overPeriod(name: string, line: Line, period: number, make: () => Step): Line {
  if (!Number.isInteger(period) || period < 1 || period > MAX_PERIOD)
    throw new UserError(`the period of ${name} has to be from 1 to ${grouped(MAX_PERIOD)} bars, not ${String(period)}`);
  return derive(name, String(period), [line], make);
}

function rangeOf(name: string, series: Series): [high: Line, low: Line, close: Line] {
  if (!(series?.close instanceof StoredLine)) throw new UserError(`${name} takes a series, as requestBars returns it`);
  return [series.high, series.low, series.close];
}

/** The simple moving average. */
export function sma(line: Line, period: number): Line {
  return overPeriod('sma', line, period, () => new MovingMean(period));
}

/** The exponential moving average, which starts from the simple average of its first period. */
export function ema(line: Line, period: number): Line {
  return overPeriod('ema', line, period, () => new Smoothing(period, 2 / (period + 1)));
}

/** The moving average in which the newest value counts `period` times and the oldest once. */
export function wma(line: Line, period: number): Line {
  return overPeriod('wma', line, period, () => new MovingWindow(period, 'weightedMean'));
}

/** The standard deviation, dividing by `period`. */
export function stdDev(line: Line, period: number): Line {
  return overPeriod('stdDev', line, period, () => new MovingWindow(period, 'deviation'));
}

/** The highest of the last `period` values. */
export function highest(line: Line, period: number): Line {
  return overPeriod('highest', line, period, () => new Extreme(period, 1));
}

/** The lowest of the last `period` values. */
export function lowest(line: Line, period: number): Line {
  return overPeriod('lowest', line, period, () => new Extreme(period, -1));
}

/** Wilder's relative strength index, from 0 to 100. It is 50 while nothing has moved. */
export function rsi(line: Line, period = 14): Line {
  return overPeriod('rsi', line, period, () => new RelativeStrength(period));
}

/** Wilder's average true range. */
export function atr(series: Series, period = 14): Line {
  const range = derive('trueRange', '', rangeOf('atr', series), () => new TrueRange());
  return overPeriod('atr', range, period, () => new Smoothing(period, 1 / period));
}

/** 1 on the bar on which `a` rises above `b`, -1 when it falls below it, else 0. */
export function crossOver(a: Line, b: Line | number): Line {
  if (typeof b !== 'number') return derive('crossOver', '', [a, b], () => new Crossing(undefined));
  if (!Number.isFinite(b)) throw new UserError(`crossOver takes a line or a finite number, not ${b}`);
  return derive('crossOver', String(b), [a], () => new Crossing(b));
}

/** The difference of two exponential averages, and an average of that. */
export function macd(line: Line, fast = 12, slow = 26, signal = 9): { macd: Line; signal: Line } {
  const difference = derive('macd', '', [ema(line, fast), ema(line, slow)], () => formula((a, b) => a - b));
  return { macd: difference, signal: ema(difference, signal) };
}

/** The simple average, with a band some standard deviations above it and one below. */
export function bollinger(line: Line, period = 20, deviations = 2): { top: Line; mid: Line; bottom: Line } {
  if (!Number.isFinite(deviations)) throw new UserError(`bollinger's deviations cannot be ${String(deviations)}`);
  const inputs = [sma(line, period), stdDev(line, period)];
  const band = (width: number): Line =>
    derive('bollinger', String(width), inputs, () => formula((mid, deviation) => mid + width * deviation));
  return { top: band(deviations), mid: inputs[0], bottom: band(-deviations) };
}

/** The slow stochastic, from 0 to 100. A period with no range counts as 50. */
export function stochastic(series: Series, period = 14, kPeriod = 3, dPeriod = 3): { k: Line; d: Line } {
  const [high, low, close] = rangeOf('stochastic', series);
  const fast = derive('stochastic', '', [highest(high, period), lowest(low, period), close], () =>
    formula((top, bottom, price) => (top === bottom ? 50 : (100 * (price - bottom)) / (top - bottom))),
  );
  const k = sma(fast, kPeriod);
  return { k, d: sma(k, dPeriod) };
}

/**
 * Your own indicator. `compute` runs once for each bar on which all inputs have a value, and gets those values.
 * It may look back with `get` and keep variables of its own. It returns NaN or undefined while it has no value.
 */
export function indicator(inputs: Line | readonly Line[], compute: (...values: number[]) => number | undefined): Line {
  const lines = [inputs].flat().map((line) => checkLine('indicator', line));
  if (lines.length === 0 || typeof compute !== 'function')
    throw new UserError('indicator takes one or more lines, and then a function of their values');
  const values = lines.map(() => NaN);
  const next = (): number => {
    for (let index = 0; index < lines.length; index++)
      if (Number.isNaN((values[index] = lines[index].latest))) return NaN;
    const value: unknown = compute(...values) ?? NaN;
    if (typeof value !== 'number') throw new UserError(`an indicator has to return a number, not a ${typeof value}`);
    return Number.isFinite(value) ? value : NaN;
  };
  return derive('indicator', undefined, lines, () => formula(next));
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as tw from '../../../../index.ts';
import { Chart } from '../../../../modules/strategy/bars/chart.ts';
import { seededRandom } from '../../../../platform/kernel/random.ts';

function market(history = 1000) {
  const chart = new Chart();
  const series = (symbol: string) => chart.addSeries(symbol, { urn: 'feed' }, { history });
  const add = (time: number, closes: Record<string, number>) => {
    for (const [symbol, close] of Object.entries(closes))
      series(symbol).add({ time, open: close, high: close + 1, low: close - 2, close, volume: 0 });
    chart.updateJoint();
  };
  return { series, add };
}

// The definitions, worked out the slow way from all values so far.
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]) => sum(values) / values.length;
const rolling = (values: number[], n: number, figure: (window: number[]) => number) =>
  values.map((_, at) => (at + 1 < n ? NaN : figure(values.slice(at + 1 - n, at + 1))));
const deviation = (window: number[]) => Math.sqrt(mean(window.map((value) => (value - mean(window)) ** 2)));
const weighted = (window: number[]) =>
  sum(window.map((value, at) => value * (at + 1))) / sum(window.map((_, at) => at + 1));
function smoothed(values: number[], n: number, alpha: number) {
  let level = NaN;
  return rolling(values, n, mean).map(
    (start, at) => (level = Number.isNaN(level) ? start : level + alpha * (values[at] - level)),
  );
}
const ema = (values: number[], n: number) => smoothed(values, n, 2 / (n + 1));

function defined(closes: number[], n: number): Record<string, number[]> {
  const moves = (sign: number) =>
    smoothed(
      closes.map((close, at) => Math.max(0, sign * (close - closes[at - 1]))),
      n,
      1 / n,
    );
  const [ups, downs, slow] = [moves(1), moves(-1), ema(closes, n + 3)];
  const ranges = closes.map((close, at) => Math.max(close + 1, closes[at - 1]) - Math.min(close - 2, closes[at - 1]));
  const fast = rolling(
    closes,
    n,
    (w) => (100 * (w.at(-1)! - Math.min(...w) + 2)) / (Math.max(...w) - Math.min(...w) + 3),
  );
  const macd = ema(closes, n).map((value, at) => value - slow[at]);
  return {
    sma: rolling(closes, n, mean),
    wma: rolling(closes, n, weighted),
    ema: ema(closes, n),
    stdDev: rolling(closes, n, deviation),
    highest: rolling(closes, n, (window) => Math.max(...window)),
    lowest: rolling(closes, n, (window) => Math.min(...window)),
    rsi: ups.map((up, at) => (up + downs[at] === 0 ? 50 : 100 - 100 / (1 + up / downs[at]))),
    atr: smoothed(ranges, n, 1 / n),
    signal: ema(macd, 4),
    bottom: rolling(closes, n, (window) => mean(window) - 2 * deviation(window)),
    d: rolling(rolling(fast, 3, mean), 3, mean),
  };
}

function made(series: tw.Series, n: number): Record<string, tw.Line> {
  const plain = [tw.sma, tw.wma, tw.ema, tw.stdDev, tw.highest, tw.lowest, tw.rsi].map((make) => [
    make.name,
    make(series.close, n),
  ]);
  return {
    ...Object.fromEntries(plain),
    atr: tw.atr(series, n),
    signal: tw.macd(series.close, n, n + 3, 4).signal,
    bottom: tw.bollinger(series.close, n).bottom,
    d: tw.stochastic(series, n).d,
  };
}

test('each indicator equals its definition, whether it was made at the start or warmed later', () => {
  const closes = fc.array(fc.integer({ min: 95, max: 105 }), { minLength: 1, maxLength: 70, size: 'max' });
  const holds = fc.property(closes, fc.integer({ min: 1, max: 12 }), fc.nat(70), (prices, n, madeAt) => {
    const { series, add } = market();
    prices.forEach((X, time) => void (time === madeAt && made(series('X'), n), add(time, { X })));
    const lines = made(series('X'), n);
    for (const [name, values] of Object.entries(defined(prices, n))) {
      const got = values.map((_, at) => lines[name].get(values.length - 1 - at));
      expect(
        got.map((value, at) => (Math.abs(value - values[at]) < 1e-6 ? values[at] : value)),
        name,
      ).toEqual(values);
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 80 });
});

test('nothing drifts over a million bars, or after a wild one', () => {
  const x = market(20).series('X');
  const lines = [tw.sma(x.close, 20), tw.wma(x.close, 20), tw.stdDev(x.close, 20)];
  const random = seededRandom(1);
  for (let time = 0; time < 1_000_007; time++) {
    const close = time === 999_900 ? 1e15 : 1e6 + random();
    x.add({ time, open: close, high: close, low: close, close, volume: 0 });
  }
  const offsets = Array.from({ length: 20 }, (_, at) => x.close.get(19 - at) - 1e6);
  expect(lines.map((line) => line.get(0))).toEqual(
    [1e6 + mean(offsets), 1e6 + weighted(offsets), deviation(offsets)].map((value) => expect.closeTo(value, 9)),
  );
});

test('a touch is no crossing, even with float dust on it', () => {
  const { series, add } = market();
  const cross = tw.crossOver(series('X').close, 0.3);
  const seen = [0.2, 0.1 + 0.2, 0.2, 0.3, 0.4, 0.3, 0.1].map((X, time) => (add(time, { X }), cross.get(0)));
  expect(seen).toEqual([NaN, 0, 0, 0, 1, 0, -1]);
});

test("one's own indicator can look back and span series, and is warmed as if it had run all along", () => {
  const { series, add } = market();
  const [a, b] = [series('A').close, series('B').close];
  const make = () =>
    tw.sma(
      tw.indicator([a, b], (x, y) => x - a.get(1) + y),
      2,
    );
  const early = make();
  [{ A: 1 }, { A: 2, B: 10 }, { B: 20 }, { A: 5 }, { A: 9, B: 30 }].forEach((closes, time) => add(time, closes));
  for (const line of [early, make()]) expect([3, 2, 1, 0].map((ago) => line.get(ago))).toEqual([NaN, 16, 22, 28.5]);
});

test('one across series is warmed only from where both are still kept', () => {
  const { series, add } = market(16);
  const [often, seldom] = [series('A').close, series('B').close];
  for (let time = 0; time < 40; time++) add(time, time % 4 === 0 ? { A: time, B: 0 } : { A: time });
  const seen: number[] = [];
  tw.indicator([often, seldom], (value) => seen.push(value));
  expect(seen).toEqual(Array.from({ length: 16 }, (_, index) => 24 + index));
});

test('history is bounded, and the errors say what to do', () => {
  const { series, add } = market(40);
  const { close } = series('X');
  for (let time = 0; time < 200; time++) add(time, { X: time });
  expect([close.get(0), close.get(39)]).toEqual([199, 160]);
  expect(() => close.get(40)).toThrow('{ history: 41 }');
  expect(() => close.get(-1)).toThrow('a future bar');
  expect(() => close.get(0.5)).toThrow('whole number');
  expect(() => Number(close)).toThrow('get(0)');
  expect(() => tw.sma(close, NaN)).toThrow('period of sma');
  expect(() => tw.sma(series('X'), 3)).toThrow('takes a line');
  expect(() => tw.atr(close, 3)).toThrow('takes a series');
});

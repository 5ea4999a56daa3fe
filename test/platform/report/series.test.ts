import fc from 'fast-check';
import { expect, test } from 'vitest';
import { embeddedJson, Excerpt, MAX_TABLE_BYTES } from '../../../platform/report/excerpt.ts';
import { MAX_POINTS_WRITTEN, MAX_SERIES_POINTS, SeriesPool } from '../../../platform/report/series.ts';
import { decode } from './support.ts';

test('a thinned series keeps its ends and its extremes, in order, and invents no point', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(0, 0.25, 1, 1000, 86_400_000), fc.integer()), {
    minLength: 1,
    size: 'large',
  });
  const property = fc.property(steps, fc.integer({ min: 8, max: 64 }), (given, limit) => {
    const series = new SeriesPool().create();
    let time = 1.7e12;
    const points = given.map(([gap, value]) => [(time += gap), value]);
    points.forEach(([at, value], index) => {
      series.add(at, value);
      if (index % 50 === 49) series.thin(limit);
    });
    series.thin(limit);
    const { times, values } = decode(series.encode());
    const kept = times.map((at, index) => [at, values[index]]);
    const all = points.map(([, value]) => value);
    expect(kept.length).toBeLessThanOrEqual(limit);
    expect([kept[0], kept.at(-1)]).toEqual([points[0], points.at(-1)]);
    expect([Math.min(...values), Math.max(...values)]).toEqual([Math.min(...all), Math.max(...all)]);
    const rest = points.map(String);
    for (const point of kept) expect(rest.splice(0, rest.indexOf(String(point)) + 1)).not.toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('every one of many lone spikes outlives a million points', () => {
  const pool = new SeriesPool();
  const series = pool.create();
  const spikes = Array.from({ length: 200 }, (_, index) => (index + 2) * (index % 2 ? 1 : -1));
  for (let at = 0; at < 1e6; at++) series.add(at, at % 5000 === 77 ? spikes[Math.floor(at / 5000)] : Math.sin(at));
  pool.finish(0, 1e6);
  expect(series.length).toBeLessThanOrEqual(MAX_SERIES_POINTS);
  expect(decode(series.encode()).values.filter((value) => Math.abs(value) > 1)).toEqual(spikes);
});

test("many series share the file's points, and short ones lose none", () => {
  const pool = new SeriesPool();
  const all = Array.from({ length: 300 }, (_, index) => {
    const series = pool.create();
    for (let at = 0; at < (index === 0 ? 100 : 2000); at++) series.add(at, Math.sin(at));
    return series;
  });
  pool.finish(0, 2000);
  expect(all.reduce((sum, { length }) => sum + length, 0)).toBeLessThanOrEqual(MAX_POINTS_WRITTEN);
  expect(all[0].length).toBe(100);
});

test("points from before the clock was set back to a feed's time move with it", () => {
  const pool = new SeriesPool();
  const [continued, alone] = [pool.create(), pool.create()];
  for (const series of [continued, alone]) series.add(9000, 1);
  continued.add(10, 2);
  pool.finish(5, 20);
  expect([continued, alone].map((series) => decode(series.encode()).times)).toEqual([[10, 10], [5]]);
});

test('a long table keeps both of its ends, and fewer rows if they are long', () => {
  const tableOf = (padding: string) => {
    const excerpt = new Excerpt<number>([['Row', 'text', (row) => `${row}${padding}`]]);
    for (let row = 1; row <= 1234; row++) excerpt.add(row);
    return excerpt.table();
  };
  const { rows, total } = tableOf('');
  expect([total, rows.length, rows[499], rows[500], rows[999]]).toEqual([1234, 1000, ['500'], ['735'], ['1234']]);
  const long = tableOf('<'.repeat(5000)).rows;
  expect(embeddedJson(long).length).toBeLessThanOrEqual(MAX_TABLE_BYTES);
  expect([long[0], long.at(-1)!].map(([cell]) => parseInt(String(cell)))).toEqual([1, 1234]);
});

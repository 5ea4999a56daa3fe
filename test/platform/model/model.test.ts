import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Archive } from '../../../platform/model/archive.ts';
import { exact } from '../../../platform/model/decimal.ts';
import { isoTime, parseIsoTime } from '../../../platform/model/json.ts';
import { Window } from '../../../platform/model/window.ts';

test('exact takes float dust away, at any size', () => {
  expect([exact(0.1 + 0.2), exact(0.5 - 0.4 - 0.1), exact(585.3299999999999), exact(-1e-12)]).toEqual([
    0.3, 0, 585.33, 0,
  ]);
  expect(exact(123_456_789.1 + 0.02)).toBe(123_456_789.12);
  expect(exact(Number.MAX_SAFE_INTEGER)).toBe(Number.MAX_SAFE_INTEGER);
});

test('sums of 8-decimal numbers are exact', () => {
  const units = fc.integer({ min: -1e14, max: 1e14 });
  fc.assert(
    fc.property(units, units, (a, b) => void expect(exact(a / 1e8 + b / 1e8)).toBe((a + b) / 1e8 + 0)),
    { seed: 1 },
  );
});

test('times keep their microseconds in JSON', () => {
  const time = Date.UTC(2012, 5, 21, 13, 30) + 4.241;
  expect([isoTime(time), isoTime(0)]).toEqual(['2012-06-21T13:30:00.004241Z', '1970-01-01T00:00:00.000Z']);
  expect(parseIsoTime(isoTime(time))).toBeCloseTo(time, 3);
  expect(isoTime(999.9999)).toBe('1970-01-01T00:00:00.999999Z');
});

test('a window keeps its latest entries, and forgets old ones', () => {
  const window = new Window<number, number>(10);
  for (let key = 0; key < 1000; key++) window.set(key, key);
  expect([window.get(990), window.get(979)]).toEqual([990, undefined]);
});

test('an archive gives the latest value of each id among its last entries', () => {
  const step = fc.tuple(
    fc.boolean(),
    fc.integer({ min: 5, max: 14 }).map((count) => `T-${count}`),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const archive = new Archive<number>(4);
      const entries: string[] = [];
      const answers: unknown[][] = [];
      for (const [isSet, id] of steps) {
        const latest = entries.lastIndexOf(id);
        if (isSet) archive.set(id, entries.push(id) - 1);
        else answers.push([archive.get(id), latest >= Math.max(0, entries.length - 4) ? latest : undefined]);
      }
      expect(answers.filter(([given, right]) => given !== right)).toEqual([]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

import { expect, test } from 'vitest';
import { Grid, parseAxis } from '../../../platform/sweep/grid.ts';
import { heatMap } from '../../../platform/sweep/heat-map.ts';
import { MEASURES, ranked } from '../../../platform/sweep/results.ts';
import { rankedTable } from '../../../platform/sweep/tables.ts';

const measure = (name: string) => MEASURES.find((known) => known.name === name)!;

test.each([
  ['A=x, y,x', ['x', 'y']],
  ['A=20:40:10', ['20', '30', '40']],
  ['A=20:45:10', ['20', '30', '40']],
  ['A=0.1:0.3:0.1', ['0.1', '0.2', '0.3']],
  ['A=1e-8:2e-8:1e-8', ['0.00000001', '0.00000002']],
  ['A=1:-1:-1', ['1', '0', '-1']],
  ['A=1,5:15:5', ['1', '5', '10', '15']],
  ['A=09\\:30,a\\,b,metc:broker:bars:sim', ['09:30', 'a,b', 'metc:broker:bars:sim']],
])('%s', (text, values) => expect(parseAxis(text)).toEqual({ name: 'A', values }));

test.each([
  ['A', /NAME=A,B,C/],
  ['A=1,,2', /missing/],
  ['A=1:5', /no step/],
  ['A=1:5:0', /step of 0/],
  ['A=5:1:1', /away from its end/],
  ['A=1:1e12:1', /at most 100,000 runs, and this grid has 1,000,000,000,000/],
  ['A=1:1e999:1', /at most 100,000 runs/],
])('%s is refused', (text, cause) => expect(() => parseAxis(text)).toThrow(cause));

test('a grid has every combination, up to its limit', () => {
  const grid = (...axes: string[]) => new Grid(axes.map(parseAxis));
  expect(
    grid('A=1,2', 'B=x,y')
      .combinations()
      .map(({ A, B }) => A + B),
  ).toEqual(['1x', '1y', '2x', '2y']);
  expect(grid('A=1:1000:1', 'B=1:100:1').size).toBe(100_000);
  expect(() => grid('A=1:1000:1', 'B=1:101:1')).toThrow(/101,000/);
  expect(() => grid('A=1', 'A=2')).toThrow(/twice/);
});

test('the lowest drawdown ranks first, and one that does not exist last', () => {
  const results = [undefined, 0.2, 0.1].map((maxDrawdown) => ({ variables: {}, value: 1, figures: { maxDrawdown } }));
  expect(ranked(results, measure('maxDrawdown'))).toEqual(results.toReversed());
});

function mapOf(axes: string[], columns: number, hasColours = false) {
  const grid = new Grid(axes.map(parseAxis));
  const results = grid
    .combinations()
    .map((variables) => ({ variables, value: +variables.A * +variables.B, figures: {} }));
  return heatMap(results.slice(0, -1), grid.axes, measure('value'), { columns, hasColours });
}

test('a heat map has the numbers where they fit', () => {
  expect(mapOf(['A=1,2', 'B=1,2,5'], 80)).toEqual([
    'value by A (down) and B (across)',
    'A     1     2     5',
    '1  1.00· 2.00░ 5.00█',
    '2  2.00░ 4.00▓  n/a ',
    '  worst 1.00 ··░░▒▒▓▓██ 5.00 best',
  ]);
  expect(mapOf(['A=1,2', 'B=1,2,5'], 80, true)[2]).toContain('48;5;220m 5.00 \x1b[0m');
});

test('a heat map of a large grid is averaged to fit the screen', () => {
  const lines = mapOf(['A=1:200:1', 'B=1:300:1'], 80);
  expect(lines[0]).toContain('averaged');
  expect(lines).toHaveLength(43);
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(80);
  expect(lines.at(-2)).toMatch(/^196 ·+░+▒+▓+█+$/);
});

test('accounts with nothing paid in are ranked and shown by their drawdown in money', () => {
  const results = [30, 10].map((amount) => ({ variables: {}, value: 0, figures: { maxDrawdownAmount: amount } }));
  const [, , ...rows] = rankedTable(ranked(results, measure('maxDrawdown')), measure('maxDrawdown'), 2);
  expect(rows.map((row) => row.trim().split(/ +/)[4])).toEqual(['10.00', '30.00']);
});

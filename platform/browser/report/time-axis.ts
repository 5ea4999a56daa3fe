import type uPlot from 'uplot';
import { axis } from '../common/canvas.ts';

const DAY_MS = 86_400_000;
/** For steps of at least so long, the part of an ISO time that tells one label from the next. */
const PARTS = [
  [365 * DAY_MS, 0, 4],
  [28 * DAY_MS, 0, 7],
  [DAY_MS, 0, 10],
  [60_000, 11, 16],
  [1000, 11, 19],
  [0, 14, 23],
] as const;

function labels(splits: readonly number[], step: number): string[] {
  const [, start, end] = PARTS.find(([least]) => step >= least)!;
  return splits.map((time) => {
    const text = new Date(time).toISOString();
    return step < DAY_MS && time % DAY_MS === 0 ? text.slice(0, 10) : text.slice(start, end);
  });
}

const STEPS_MS = [
  ...[1, 10, 100].flatMap((ms) => [ms, 2 * ms, 5 * ms]),
  ...[1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800].map((seconds) => seconds * 1000),
  ...[1, 2, 3, 6, 12, 24, 48, 168, 336].map((hours) => hours * 3_600_000),
];
const MONTH_MS = 30.5 * DAY_MS;
const STEPS_IN_MONTHS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];

/** Round times in UTC. The library's own are in the browser's zone, and shift with its daylight saving. */
function splits(from: number, to: number, step: number): number[] {
  const first = new Date(from);
  const months = Math.round(step / MONTH_MS);
  const firstStep = Math.floor(months > 0 ? (first.getUTCFullYear() * 12 + first.getUTCMonth()) / months : from / step);
  const found: number[] = [];
  for (let index = firstStep; ; index++) {
    const time = months > 0 ? Date.UTC(1970, index * months - 1970 * 12) : index * step;
    if (!(time <= to)) return found;
    if (time >= from) found.push(time);
  }
}

export const timeAxis = (): uPlot.Axis =>
  axis({
    size: 24,
    space: 84,
    incrs: [...STEPS_MS, ...STEPS_IN_MONTHS.map((months) => months * MONTH_MS)],
    splits: (_plot, _axis, from, to, step) => splits(from, to, step),
    values: (_plot, times, _axis, _space, step) => labels(times, step),
  });

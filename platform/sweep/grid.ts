import { exact } from '../model/decimal.ts';
import { UsageError } from '../model/errors.ts';
import { grouped, plain, quote } from '../text/format.ts';

export const MAX_RUNS = 100_000;
const NUMBER = String.raw`\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*`;
const RANGE = new RegExp(`^${NUMBER}:${NUMBER}(?::${NUMBER})?$`, 'i');

/** A variable, with the values that a sweep gives it. */
export interface Axis {
  readonly name: string;
  readonly values: readonly string[];
}

/** A value for each variable. */
export type Combination = Readonly<Record<string, string>>;

function tooLarge(runs: number): UsageError {
  const count = runs < 1e15 ? grouped(runs) : 'far more';
  return new UsageError(`a sweep has at most ${grouped(MAX_RUNS)} runs, and this grid has ${count}; take larger steps`);
}

function valuesOf(item: string): string[] {
  const [, ...bounds] = RANGE.exec(item) ?? [];
  if (bounds.length === 0) return [item.trim().replace(/\\([,:])/g, '$1')];
  const [from, to, step] = bounds.map(Number);
  const refuse = (cause: string): UsageError =>
    new UsageError(`the range ${quote(item)} ${cause}; write FROM:TO:STEP, or \\: for a colon in a value`);
  if (Number.isNaN(step)) throw refuse('has no step');
  if (exact(step) === 0) throw refuse('has a step of 0');
  const steps = Math.floor(exact((to - from) / step));
  if (!(steps >= 0)) throw refuse('steps away from its end');
  if (steps >= MAX_RUNS) throw tooLarge(steps + 1);
  return Array.from({ length: steps + 1 }, (_, index) => plain(exact(from + index * step)));
}

/** Reads `NAME=A,B,C`, where each item may be a range `FROM:TO:STEP` that includes TO. */
export function parseAxis(text: string): Axis {
  const [, name, list] = /^([A-Za-z_]\w*)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new UsageError(`--grid is NAME=A,B,C or NAME=FROM:TO:STEP, not ${quote(text)}`);
  const values = new Set<string>();
  for (const item of list.split(/(?<!\\),/)) {
    if (item.trim() === '') throw new UsageError(`a value is missing beside a comma in ${quote(text)}`);
    for (const value of valuesOf(item)) values.add(value);
    if (values.size > MAX_RUNS) throw tooLarge(values.size);
  }
  return { name, values: [...values] };
}

/** Every combination of some variables' values. */
export class Grid {
  readonly size: number;

  constructor(readonly axes: readonly Axis[]) {
    const repeated = axes.find(({ name }, index) => axes.findIndex((other) => other.name === name) !== index);
    if (repeated) throw new UsageError(`--grid names ${repeated.name} twice; put commas between its values`);
    this.size = axes.reduce((size, { values }) => size * values.length, 1);
    if (this.size > MAX_RUNS) throw tooLarge(this.size);
  }

  get first(): Combination {
    return Object.fromEntries(this.axes.map(({ name, values }) => [name, values[0]]));
  }

  /** The last variable changes fastest. */
  combinations(): Combination[] {
    return this.axes.reduce<Combination[]>(
      (all, { name, values }) => all.flatMap((others) => values.map((value) => ({ ...others, [name]: value }))),
      [{}],
    );
  }
}

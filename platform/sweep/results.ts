import { grouped } from '../text/format.ts';
import type { Figures } from '../trading/figures.ts';
import type { Combination } from './grid.ts';

export interface Result {
  readonly variables: Combination;
  readonly value: number;
  readonly figures: Partial<Figures>;
}

export interface Failure {
  readonly variables: Combination;
  readonly error: string;
}

/** What a sweep has found. */
export interface Findings {
  /** Best first. */
  readonly results: readonly Result[];
  readonly failures: readonly Failure[];
  /** For each of the best results, its run on the second range. */
  readonly retests: ReadonlyMap<Result, Result | Failure>;
}

/** A figure that the table shows, and that runs can be ranked by. */
export interface Measure {
  readonly name: 'value' | keyof Figures;
  readonly label: string;
  readonly form: 'amount' | 'rate' | 'count';
  readonly isBetterLow?: boolean;
}

const DRAWDOWN_AMOUNT: Measure = { name: 'maxDrawdownAmount', label: 'drawdown', form: 'amount', isBetterLow: true };

export const MEASURES: readonly Measure[] = [
  { name: 'value', label: 'value', form: 'amount' },
  { name: 'totalReturn', label: 'return', form: 'rate' },
  { name: 'sharpe', label: 'Sharpe', form: 'amount' },
  { name: 'maxDrawdown', label: 'drawdown', form: 'rate', isBetterLow: true },
  { name: 'profitFactor', label: 'profit factor', form: 'amount' },
  { name: 'roundTrips', label: 'round trips', form: 'count' },
];

/** Accounts with nothing paid in, as the book simulator's are by default, have a drawdown only in money. */
export function fittedTo(results: readonly Result[], measure: Measure): Measure {
  const lacksRates =
    measure.name === 'maxDrawdown' && results.every(({ figures }) => figures.maxDrawdown === undefined);
  return lacksRates ? DRAWDOWN_AMOUNT : measure;
}

export const measured = ({ name }: Measure, { value, figures }: Result): number | undefined =>
  name === 'value' ? value : figures[name];

export function shownAs({ form }: Measure, amount: number | undefined): string {
  if (amount === undefined) return 'n/a';
  return form === 'rate' ? `${grouped(amount * 100, 2)}%` : grouped(amount, form === 'count' ? 0 : 2);
}

/** Best first; those that lack the figure come last, and equals stay in the grid's order. */
export function ranked(results: readonly Result[], measure: Measure): Result[] {
  const by = fittedTo(results, measure);
  const scoreOf = (result: Result): number => (measured(by, result) ?? NaN) * (by.isBetterLow ? -1 : 1);
  const lacking = results.filter((result) => Number.isNaN(scoreOf(result)));
  return [
    ...results.filter((result) => !Number.isNaN(scoreOf(result))).sort((a, b) => scoreOf(b) - scoreOf(a)),
    ...lacking,
  ];
}

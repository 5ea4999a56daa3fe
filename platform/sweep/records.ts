import { csvRow } from '../text/csv-cell.ts';
import type { Figures } from '../trading/figures.ts';
import type { Combination } from './grid.ts';
import type { Failure, Findings, Result } from './results.ts';

const FIGURES: readonly (keyof Figures)[] = [
  'profit',
  'totalReturn',
  'yearlyReturn',
  'sharpe',
  'maxDrawdown',
  'maxDrawdownAmount',
  'maxDrawdownMs',
  'roundTrips',
  'won',
  'lost',
  'profitFactor',
  'exposure',
];

interface Entry {
  readonly type: 'result' | 'failure' | 'retest';
  readonly rank?: number;
  readonly run: Result | Failure;
}

function entriesOf({ results, failures, retests }: Findings): Entry[] {
  const ranks = new Map(results.map((result, index) => [result, index + 1]));
  return [
    ...results.map((run): Entry => ({ type: 'result', rank: ranks.get(run), run })),
    ...failures.map((run): Entry => ({ type: 'failure', run })),
    ...[...retests].map(([first, run]): Entry => ({ type: 'retest', rank: ranks.get(first), run })),
  ];
}

/** A figure that does not exist is null. */
export function jsonLines(findings: Findings, retest: Combination): string[] {
  return entriesOf(findings).map(({ type, rank, run }) => {
    const variables = type === 'retest' ? { ...run.variables, ...retest } : run.variables;
    if ('error' in run) return JSON.stringify({ type, variables, error: run.error, rank });
    const figures = Object.fromEntries(FIGURES.map((name) => [name, run.figures[name] ?? null]));
    return JSON.stringify({ type, variables, value: run.value, rank, figures });
  });
}

export function csvLines(findings: Findings, names: readonly string[]): string[] {
  const rows = entriesOf(findings).map(({ type, rank, run }) => {
    const { value, figures, error } = run as Partial<Result & Failure>;
    return [
      type,
      rank,
      ...names.map((name) => run.variables[name]),
      value,
      ...FIGURES.map((name) => figures?.[name]),
      error,
    ];
  });
  return [['type', 'rank', ...names, 'value', ...FIGURES, 'error'], ...rows].map(csvRow);
}

import { counted, printable } from '../text/format.ts';
import type { Combination } from './grid.ts';
import {
  type Failure,
  type Findings,
  fittedTo,
  type Measure,
  measured,
  MEASURES,
  ranked,
  type Result,
  shownAs,
} from './results.ts';

const MAX_CAUSES_SHOWN = 10;
const MAX_RUNS_NAMED = 3;

export const assignments = (variables: Combination): string =>
  printable(
    Object.entries(variables)
      .map(([name, value]) => `${name}=${value}`)
      .join(' '),
  );

/** Rows with their columns lined up on the right, as numbers are. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0));
  return rows.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
}

function tableOf(rows: readonly (readonly [rank: string, Result | Failure])[], rankLabel: string): string[] {
  const results = rows.map(([, run]) => run).filter((run) => 'value' in run);
  const measures = MEASURES.map((measure) => fittedTo(results, measure));
  const header = [rankLabel, ...Object.keys(rows[0][1].variables), ...measures.map(({ label }) => label)];
  const cellsOf = (run: Result | Failure): string[] => [
    ...Object.values(run.variables).map(printable),
    ...('error' in run ? ['failed'] : measures.map((measure) => shownAs(measure, measured(measure, run)))),
  ];
  return aligned([header, ...rows.map(([rank, run]) => [rank, ...cellsOf(run)])]);
}

export function rankedTable(results: readonly Result[], by: Measure, top: number): string[] {
  const shown = results.slice(0, top);
  const title =
    shown.length < results.length
      ? `The best ${shown.length} of ${counted(results.length, 'run')}`
      : counted(results.length, 'run');
  return [
    `${title}, by ${by.label}`,
    ...tableOf(
      shown.map((result, index) => [String(index + 1), result]),
      'rank',
    ),
  ];
}

/** The best again, in their first order, each with its place among them on the second range. */
export function retestTable(retests: Findings['retests'], by: Measure, variables: Combination): string[] {
  const again = [...retests.values()];
  const order = ranked(
    again.filter((run) => 'value' in run),
    by,
  );
  const rows = again.map(
    (run, index) => [`${index + 1} → ${'value' in run ? order.indexOf(run) + 1 : '-'}`, run] as const,
  );
  return [`The best ${again.length} again, with ${assignments(variables)}`, ...tableOf(rows, 'rank')];
}

/** One line for each cause. */
export function failureLines(failures: readonly Failure[]): string[] {
  const byCause = new Map<string, Combination[]>();
  for (const { error, variables } of failures)
    (byCause.get(error) ?? byCause.set(error, []).get(error)!).push(variables);
  const lines = [...byCause].slice(0, MAX_CAUSES_SHOWN).map(([error, runs]) => {
    const more = runs.length > MAX_RUNS_NAMED ? ` and ${counted(runs.length - MAX_RUNS_NAMED, 'more run')}` : '';
    return `error: ${runs.slice(0, MAX_RUNS_NAMED).map(assignments).join(', ')}${more}: ${printable(error)}`;
  });
  const hidden = byCause.size - lines.length;
  return hidden > 0 ? [...lines, `error: and ${counted(hidden, 'more cause')}; --json and --csv list them all`] : lines;
}

import { UsageError } from '../model/errors.ts';
import type { Combination } from './grid.ts';
import type { Outcome, Plan, Runner } from './plan.ts';
import { type Failure, type Findings, type Measure, ranked, type Result } from './results.ts';

export interface Sweep {
  readonly plan: Plan;
  readonly combinations: readonly Combination[];
  readonly rankBy: Measure;
  /** The variables of the second range, and how many of the best are run on it. */
  readonly retest: { readonly variables: Combination; readonly count: number } | undefined;
  /** Ends the sweep with what has been found so far. */
  readonly interrupted: AbortSignal;
  readonly onOutcome: (outcome: Outcome) => void;
}

/** Gives the outcomes in the order of the combinations. After an interruption some are missing. */
async function runAll(
  sweep: Sweep,
  runner: Runner,
  combinations: readonly Combination[],
  changes: Combination = {},
): Promise<(Result | Failure | undefined)[]> {
  const { plan, interrupted, onOutcome } = sweep;
  const outcomes: (Result | Failure | undefined)[] = [];
  let next = 0;
  let isOver = false;
  const lane = async (): Promise<void> => {
    while (next < combinations.length && !isOver) {
      const index = next++;
      const variables = combinations[index];
      const outcome = await runner.run(plan, { ...variables, ...changes });
      if (isOver) return;
      if ('error' in outcome && outcome.isRefusal) throw new UsageError(outcome.error);
      outcomes[index] =
        'error' in outcome
          ? { variables, error: outcome.error }
          : { variables, value: outcome.value, figures: outcome.figures };
      onOutcome(outcome);
    }
  };
  if (interrupted.aborted) return [];
  const interruption = new Promise((resolve) => interrupted.addEventListener('abort', resolve));
  await Promise.race([Promise.all(Array.from({ length: runner.lanes }, lane)), interruption]).finally(
    () => (isOver = true),
  );
  return outcomes;
}

/** Runs the grid, and then the best of it on the second range. */
export async function runSweep(sweep: Sweep, runner: Runner): Promise<Findings> {
  const outcomes = (await runAll(sweep, runner, sweep.combinations)).filter((outcome) => outcome !== undefined);
  const results = ranked(
    outcomes.filter((outcome) => 'value' in outcome),
    sweep.rankBy,
  );
  const best = results.slice(0, sweep.retest?.count ?? 0);
  const again = await runAll(
    sweep,
    runner,
    best.map(({ variables }) => variables),
    sweep.retest?.variables,
  );
  return {
    results,
    failures: outcomes.filter((outcome) => 'error' in outcome),
    retests: new Map(again.flatMap((outcome, index) => (outcome ? [[best[index], outcome]] : []))),
  };
}

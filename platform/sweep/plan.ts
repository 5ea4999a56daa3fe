import type { Provider } from '../container/provider.ts';
import type { Lookup } from '../script/field.ts';
import { commandsWith } from '../script/commands/index.ts';
import { parseScript, type ScriptStatement } from '../script/parse.ts';
import type { Figures } from '../trading/figures.ts';
import type { Combination } from './grid.ts';
import type { Preparation } from './preparations.ts';

/** What all runs of a sweep have in common. It is JSON, for it goes to threads and to other machines. */
export interface Plan {
  readonly id: string;
  readonly file: { readonly name: string; readonly text: string; readonly folders: readonly string[] };
  /** From `--set`. */
  readonly variables: Combination;
  /** That of the first run, which stands for all when a worker checks that it has the files. */
  readonly first: Combination;
  readonly preparations: readonly Preparation[];
  readonly timeoutMs: number;
}

/** How a run went. `notes` are the notices and warnings of its modules. */
export type Outcome =
  | { readonly value: number; readonly figures: Partial<Figures>; readonly notes: readonly string[] }
  | {
      readonly error: string;
      /** The file cannot be swept, so the other runs are not tried. */
      readonly isRefusal?: boolean;
    };

/** Somewhere to do runs. */
export interface Runner {
  /** How many runs it should be given at a time. */
  readonly lanes: number;
  /** It rejects only if it can do no more runs. */
  run(plan: Plan, combination: Combination): Promise<Outcome>;
  close(): Promise<void>;
}

/** The grid, then `--set`, then the environment. */
export function lookupFor({ variables }: Pick<Plan, 'variables'>, combination: Combination): Lookup {
  return (name) => [combination, variables, process.env].find((values) => Object.hasOwn(values, name))?.[name];
}

export function scriptFor(
  plan: Pick<Plan, 'file' | 'variables'>,
  combination: Combination,
  providers: readonly Provider[],
): ScriptStatement[] {
  return parseScript(plan.file.text, plan.file.name, commandsWith(providers), lookupFor(plan, combination));
}

import type { Provider } from '../container/provider.ts';
import { Providers } from '../container/providers.ts';
import { type ReadOptions, readOptions } from '../container/read-options.ts';
import { locate } from '../files/locate.ts';
import { wallTime } from '../kernel/wall.ts';
import { UsageError } from '../model/errors.ts';
import type { ScriptStatement } from '../script/parse.ts';
import { hint } from '../text/nearest.ts';
import type { Combination, Grid } from './grid.ts';
import { type Plan, scriptFor } from './plan.ts';
import { Preparations } from './preparations.ts';

type Draft = Omit<Plan, 'id' | 'first' | 'preparations'>;

/** The options by which a module names the broker that gets its orders. */
const ROUTES = ['orders', 'broker'];

/** Undefined where the run itself will fail, and say why. */
function creationIn(
  { command, fields }: ScriptStatement,
  providers: Providers,
): ({ provider: Provider } & Partial<ReadOptions>) | undefined {
  const fitting = command.name === 'createModule' ? attempt(() => providers.get(fields[0].value)) : undefined;
  return fitting && { provider: fitting, ...attempt(() => readOptions(fitting, fields[1].split(',').slice(1))) };
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function refuseRealBrokers(script: readonly ScriptStatement[], providers: Providers): void {
  for (const statement of script) {
    const { provider, values = {} } = creationIn(statement, providers) ?? {};
    const refuse = (cause: string): UsageError =>
      new UsageError(`a sweep runs only on simulators, and ${cause}`, statement.place);
    if (provider?.needsJournal) throw refuse(`${provider.urn} is a real broker`);
    const routes =
      statement.command.name === 'routeOrders' ? [statement.fields[1].value] : ROUTES.map((name) => values[name]);
    const remote = routes.find((route) => typeof route === 'string' && route.includes('@')) as string | undefined;
    if (remote !== undefined) throw refuse(`${remote} is in another agent, where it may be a real broker`);
  }
}

/** One combination for each value that could name a broker, which is enough to meet every one. */
function probesOf(grid: Grid, first: Combination): Combination[] {
  return grid.axes.flatMap(({ name, values }) =>
    values.filter((value) => Number.isNaN(Number(value))).map((value) => ({ ...first, [name]: value })),
  );
}

/** Refuses a file that cannot be swept. `retest` has the variables of the second range. */
export function checkSweep(draft: Draft, grid: Grid, retest: Combination, all: readonly Provider[]): void {
  const first = grid.first;
  const script = scriptFor(draft, first, all);
  const used = new Set(script.flatMap(({ whole }) => whole.variables));
  for (const name of [...Object.keys(first), ...Object.keys(retest)]) {
    if (!used.has(name))
      throw new UsageError(`it has no \${${name}}, so every run would be the same${hint(name, used)}`, draft.file.name);
  }
  for (const name of Object.keys(first)) {
    const flag = Object.hasOwn(draft.variables, name) ? '--set' : Object.hasOwn(retest, name) && '--retest';
    if (flag) throw new UsageError(`${name} is given by both --grid and ${flag}`);
  }
  const providers = new Providers(all);
  for (const combination of [first, { ...first, ...retest }, ...probesOf(grid, first)]) {
    refuseRealBrokers(scriptFor(draft, combination, all), providers);
  }
}

/** Adds what the first run's modules prepare. */
export async function makePlan(draft: Draft, grid: Grid, all: readonly Provider[]): Promise<Plan> {
  const [providers, preparations] = [new Providers(all), new Preparations()];
  const context = { locate: (path: string) => locate(path, draft.file.folders) };
  for (const statement of scriptFor(draft, grid.first, all)) {
    const { provider, values } = creationIn(statement, providers) ?? {};
    // The runs meet the same failure, and report it.
    if (provider?.prepare && values) await preparations.prepare(provider, values, context).catch(() => {});
  }
  return {
    ...draft,
    id: `${wallTime().toString(36)}-${Math.random().toString(36).slice(2)}`,
    first: grid.first,
    preparations: preparations.all,
  };
}

/** Throws unless this machine has the data files of the first run. */
export function checkFiles(plan: Plan, all: readonly Provider[]): void {
  const providers = new Providers(new Preparations().sharedBy(all));
  for (const statement of scriptFor(plan, plan.first, all)) {
    for (const file of creationIn(statement, providers)?.files ?? []) locate(file, plan.file.folders);
  }
}

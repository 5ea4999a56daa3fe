import { availableParallelism } from 'node:os';
import { Option } from 'commander';
import type { ExitCode } from '../agent/agent.ts';
import { UsageError } from '../model/errors.ts';
import { type Combination, Grid, MAX_RUNS, parseAxis } from '../sweep/grid.ts';
import { heatMap } from '../sweep/heat-map.ts';
import { checkSweep, makePlan } from '../sweep/make-plan.ts';
import { type Runner, scriptFor } from '../sweep/plan.ts';
import { queuedRunner } from '../sweep/queued-sweep.ts';
import { csvLines, jsonLines } from '../sweep/records.ts';
import { type Findings, fittedTo, type Measure, MEASURES } from '../sweep/results.ts';
import { runSweep } from '../sweep/sweep.ts';
import { failureLines, rankedTable, retestTable } from '../sweep/tables.ts';
import { ThreadPool } from '../sweep/thread-pool.ts';
import { addNatsFlags, natsAccess, type NatsFlags } from './nats-flags.ts';
import { interruption } from './interruption.ts';
import { addVariable, readScriptFile, unusedVariables, type Variables } from './script-file.ts';
import { SweepProgress } from './sweep-progress.ts';
import { MAX_JOBS, sweepWorkerVerb, wholeNumber } from './sweep-worker.ts';
import type { Verb, VerbContext } from './verb.ts';

const MAX_TIMEOUT_SECONDS = 1_000_000;
const EXAMPLE = `
The commands file uses the variables as \${FAST} and \${SLOW}, and gives from=\${FROM:-},to=\${TO:-} to its feed:

  tickwire sweep run.txt --grid FAST=5,10,20 --grid SLOW=30:100:10 \\
    --set TO=2019-12-31 --retest FROM=2020-01-01 --retest TO=`;

interface SweepFlags extends NatsFlags {
  readonly grid: readonly string[];
  readonly set?: Variables;
  readonly retest?: Variables;
  readonly rank: string;
  readonly top: number;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly jobs?: number;
  readonly timeout: number;
}

function readableLines(
  { results, retests }: Findings,
  grid: Grid,
  by: Measure,
  top: number,
  retest: Combination,
): string[] {
  const varied = grid.axes.filter(({ values }) => values.length > 1);
  const { isTTY, columns } = process.stdout;
  const screen = { columns: columns || 120, hasColours: isTTY && process.stdout.hasColors(256) };
  const sections = [
    results.length > 0 ? rankedTable(results, by, top) : [],
    varied.length === 2 ? heatMap(results, varied, fittedTo(results, by), screen) : [],
    retests.size > 0 ? retestTable(retests, by, retest) : [],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}

async function sweep(
  path: string,
  flags: SweepFlags,
  version: string,
  { product, streams }: VerbContext,
): Promise<ExitCode> {
  const access = natsAccess(flags);
  const { jobs = availableParallelism() } = flags;
  if (jobs === 0 && !access) throw new UsageError('--jobs 0 leaves the runs to workers, which needs --nats URL');
  const grid = new Grid(flags.grid.map(parseAxis));
  const retest = Object.fromEntries(flags.retest ?? []);
  const draft = {
    file: await readScriptFile(path),
    variables: Object.fromEntries(flags.set ?? []),
    timeoutMs: flags.timeout * 1000,
  };
  checkSweep(draft, grid, retest, product.providers);
  const script = scriptFor(draft, grid.first, product.providers);
  for (const warning of unusedVariables(Object.keys(draft.variables), script, draft.file.name)) streams.tell(warning);

  const rankBy = MEASURES.find(({ name }) => name === flags.rank)!;
  const interrupted = interruption();
  // The threads start while the strategy is compiled.
  const threads = jobs > 0 ? new ThreadPool(Math.min(grid.size, jobs)) : undefined;
  let queued: Runner | undefined;
  const progress = new SweepProgress(streams, grid.size + (flags.retest ? Math.min(grid.size, flags.top) : 0));
  let findings: Findings;
  try {
    const plan = await makePlan(draft, grid, product.providers);
    queued = access && (await queuedRunner(access, plan, version, threads, (line) => streams.tell(line)));
    findings = await runSweep(
      {
        plan,
        combinations: grid.combinations(),
        rankBy,
        retest: flags.retest && { variables: retest, count: flags.top },
        interrupted,
        onOutcome: (outcome) => progress.add(outcome),
      },
      queued ?? threads!,
    );
  } finally {
    progress.hide();
    await queued?.close();
    await threads?.close();
  }

  const lines = flags.json
    ? jsonLines(findings, retest)
    : flags.csv
      ? csvLines(findings, Object.keys(grid.first))
      : readableLines(findings, grid, rankBy, flags.top, retest);
  for (const line of lines) streams.print(line);
  const failedAgain = [...findings.retests.values()].filter((run) => 'error' in run);
  const failures = [
    ...findings.failures,
    ...failedAgain.map((run) => ({ ...run, variables: { ...run.variables, ...retest } })),
  ];
  for (const line of [...failureLines(failures), progress.summary(interrupted.aborted)]) streams.tell(line);
  return failures.length > 0 || interrupted.aborted ? 1 : 0;
}

export const sweepVerb: Verb = (program, context) => {
  const command = program
    .command('sweep')
    .description('run a back-test for every combination of some variables, and rank the runs')
    .argument('<file>', 'the commands file, or - for standard input')
    .requiredOption(
      '--grid <NAME=VALUES>',
      'give ${NAME} each of A,B,C or of FROM:TO:STEP, TO included',
      (text, all: string[] | undefined) => [...(all ?? []), text],
    )
    .option('--set <NAME=VALUE>', 'give ${NAME} one value; the environment is asked next', addVariable)
    .option(
      '--retest <NAME=VALUE>',
      'run the best again with this value, such as that of a later date range',
      addVariable,
    )
    .addOption(
      new Option('--rank <FIGURE>', 'what to rank by').choices(MEASURES.map(({ name }) => name)).default('value'),
    )
    .option('--top <N>', 'how many of the best to show, and to run again', wholeNumber(1, MAX_RUNS), 10)
    .addOption(new Option('--json', 'print every run as JSON, one a line').conflicts('csv'))
    .option('--csv', 'print every run as CSV')
    .option('--jobs <N>', 'how many runs to do here at a time (default: one a core)', wholeNumber(0, MAX_JOBS))
    .option('--timeout <SECONDS>', 'fail a run that takes longer', wholeNumber(1, MAX_TIMEOUT_SECONDS), 3600)
    .addHelpText('after', EXAMPLE)
    .action(async (file: string, flags: SweepFlags) =>
      context.exitWith(await sweep(file, flags, program.version()!, context)),
    );
  addNatsFlags(command, { replicas: true });
  sweepWorkerVerb(program, context);
};

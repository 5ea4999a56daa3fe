import { InvalidArgumentError } from 'commander';
import { Agent, type ExitCode } from '../agent/agent.ts';
import { wire } from '../agent/bindings.ts';
import { summaryLines } from '../agent/summary.ts';
import { Halt } from '../container/halt.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { checkName } from '../container/urn.ts';
import { stopwatchMs } from '../kernel/wall.ts';
import { describeError, UsageError, UserError } from '../model/errors.ts';
import { noJournal } from '../script/commands/create-module.ts';
import type { ScriptStatement } from '../script/parse.ts';
import { RUN_FEATURES } from './features/index.ts';
import { runHelp } from './help.ts';
import { interruption } from './interruption.ts';
import { showProgress } from './progress.ts';
import type { RunSetup } from './run-feature.ts';
import {
  addVariable,
  lookupIn,
  parseScriptFile,
  providerCreatedBy,
  readScriptFile,
  unusedVariables,
  type Variables,
} from './script-file.ts';
import type { Verb, VerbContext } from './verb.ts';

export const DEFAULT_AGENT_NAME = 'tickwire';

interface RunFlags {
  readonly set?: Variables;
  readonly json?: boolean;
  readonly speed?: number;
  readonly stay?: boolean;
  readonly keepGoing?: boolean;
  readonly name?: string;
  readonly journal?: string;
}

function readSpeed(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It has to be a number above 0.');
}

export function readAgentName(text: string): string {
  try {
    return checkName(text);
  } catch (error) {
    throw new InvalidArgumentError(describeError(error));
  }
}

function strayError(error: unknown): UserError {
  if (error instanceof UserError) return error;
  return new UserError(`${describeError(error)} (thrown outside any handler, as by a strategy's own timer or promise)`);
}

/** A forgotten `startModule` would look like a strategy that found nothing to do. */
function neverStarted(service: Services): string[] {
  return service(Modules)
    .all.filter(({ type, state }) => type === 'strategy' && state === 'created')
    .map(({ urn }) => `warning: ${urn} was never started; it needs startModule;${urn}`);
}

async function runAgent(
  service: Services,
  script: readonly ScriptStatement[],
  { streams, interrupted }: RunSetup,
): Promise<ExitCode> {
  const halt = service(Halt);
  if (interrupted.aborted) halt.request();
  interrupted.addEventListener('abort', () => halt.request());
  streams.lost.subscribe((error) =>
    error ? halt.abort(new UserError(error.message, 'standard output')) : halt.request(),
  );
  process.on('uncaughtException', (error) => halt.abort(strayError(error)));

  const started = stopwatchMs();
  const agent = service(Agent);
  const hideProgress = showProgress(service, streams);
  const code = await agent.run(script);
  hideProgress();
  await streams.written();
  if (agent.wasWired && !streams.isClosed) {
    const seconds = ((stopwatchMs() - started) / 1000).toFixed(2);
    const ending = `${halt.requested ? 'stopped' : 'finished'} after ${seconds} s`;
    streams.tell([...(code === 0 ? neverStarted(service) : []), ending, ...summaryLines(service)].join('\n'));
  }
  return code;
}

/** A step that fails must not keep the later ones, such as the release of a lock, from running. */
async function runAll(steps: readonly (() => void | Promise<void>)[]): Promise<void> {
  const errors: unknown[] = [];
  for (const step of steps) await (async () => step())().catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors[0];
}

async function run(path: string, flags: RunFlags, { product, streams }: VerbContext): Promise<ExitCode> {
  const file = await readScriptFile(path);
  const lookup = lookupIn(flags.set);
  const script = parseScriptFile(file, product.providers, lookup);
  if (script.length === 0 && !flags.stay) streams.tell(`warning: ${file.name} has no commands`);
  for (const warning of unusedVariables(flags.set?.keys() ?? [], script, file.name)) streams.tell(warning);
  for (const statement of flags.journal === undefined ? script : []) {
    const provider = providerCreatedBy(statement, product.providers);
    if (provider?.needsJournal) throw new UsageError(noJournal(provider), statement.place);
  }

  const endSteps: (() => void | Promise<void>)[] = [];
  const { json = false, stay = false, keepGoing = false, name = DEFAULT_AGENT_NAME, speed } = flags;
  const setup: RunSetup = {
    settings: {
      name,
      json,
      speed,
      stay,
      keepGoing,
      uniqueIds: flags.journal !== undefined,
      folders: file.folders,
      lookup,
    },
    journal: undefined,
    bindings: new Map(),
    streams,
    interrupted: interruption(),
    atEnd: (step) => void endSteps.push(step),
  };
  try {
    for (const feature of RUN_FEATURES) {
      await feature.setUp?.(flags, setup);
      if (setup.interrupted.aborted) return 0;
    }
    const service = wire({ ...product, ...setup, terminal: streams });
    for (const feature of RUN_FEATURES) await feature.attach?.(flags, service, setup);
    return await runAgent(service, script, setup);
  } finally {
    await runAll(endSteps.toReversed());
  }
}

export const runVerb: Verb = (program, context) => {
  const command = program
    .command('run')
    .description('run a commands file')
    .argument('<file>', 'the commands file, or - for standard input')
    .option('--set <NAME=VALUE>', 'give ${NAME} a value; the environment is asked next', addVariable)
    .option('--json', "print the sink's messages as JSON, one a line")
    .option('--speed <N>', 'play historical feeds at N times real time, not as fast as possible', readSpeed)
    .option('--stay', 'stay up when there is nothing left to do, until SIGINT or SIGTERM')
    .option('--keep-going', 'go on after a command fails')
    .option(
      '--name <AGENT>',
      `the name by which "send" and other agents find it (default: ${DEFAULT_AGENT_NAME})`,
      readAgentName,
    )
    .addHelpText('after', () => runHelp(context.product.providers))
    .action(async (file: string, flags: RunFlags) => context.exitWith(await run(file, flags, context)));
  for (const feature of RUN_FEATURES) feature.addFlags?.(command);
};

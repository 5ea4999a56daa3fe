import { Command, CommanderError } from 'commander';
import type { ExitCode } from '../agent/agent.ts';
import type { Product } from '../agent/bindings.ts';
import { describeError, UsageError } from '../model/errors.ts';
import { networkVerbs } from './features/network.ts';
import { initVerb } from './init.ts';
import { journalVerb } from './journal.ts';
import { replayVerb } from './replay.ts';
import { runVerb } from './run.ts';
import { sendVerb } from './send.ts';
import { StandardStreams } from './streams.ts';
import { sweepVerb } from './sweep.ts';
import type { Verb } from './verb.ts';

/** The build fills it in from package.json. */
declare const TICKWIRE_VERSION: string;

const VERBS: readonly Verb[] = [runVerb, sendVerb, journalVerb, replayVerb, sweepVerb, initVerb, ...networkVerbs];

/** An unset shell variable leaves an empty value, and an empty path would be the working folder. */
function refuseEmptyValues(verb: Command): void {
  // An empty value of a NATS flag undoes its environment variable.
  const flag = verb.options.find((option) => !option.envVar && verb.getOptionValue(option.attributeName()) === '');
  const name = flag?.long ?? verb.registeredArguments[verb.args.indexOf('')]?.name().toUpperCase();
  if (name !== undefined) throw new UsageError(`${name} is empty; is a variable of the shell not set?`);
}

/** Runs the command line, and gives its exit code once all output has been written. */
export async function runProgram(argv: readonly string[], product: Product): Promise<ExitCode> {
  const streams = new StandardStreams();
  let exitCode: ExitCode = 0;
  const program = new Command('tickwire')
    .description('Runs trading strategies: as a dry run, in a simulator, or against a broker.')
    .version(TICKWIRE_VERSION)
    .addHelpText('after', '\n"tickwire run --help" teaches the commands file.')
    .showHelpAfterError('(--help shows the usage)')
    .hook('preAction', (_, verb) => refuseEmptyValues(verb))
    .exitOverride();
  for (const verb of VERBS) verb(program, { product, streams, exitWith: (code) => (exitCode = code) });

  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      streams.tell(`error: ${describeError(error)}`);
      exitCode = error instanceof UsageError ? 2 : 1;
    }
  }
  await streams.written();
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  return exitCode;
}

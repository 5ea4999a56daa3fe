import { inject, injectable } from 'inversify';
import { Edges } from '../container/edges.ts';
import { Halt } from '../container/halt.ts';
import { Modules } from '../container/modules.ts';
import { SERVICES, type Services } from '../container/services.ts';
import { SETTINGS, type Settings } from '../container/settings.ts';
import { Committer } from '../journal/committer.ts';
import type { CommandInput } from '../journal/records.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { describeError } from '../model/errors.ts';
import { parseStatement, type Statement } from '../script/parse.ts';
import { type CommandResult, Dispatcher } from './dispatcher.ts';

const ENDING: CommandResult = { ok: false, text: 'the agent is shutting down' };
const failed = (error: unknown): CommandResult => ({ ok: false, text: describeError(error) });

/** Takes commands from the outside world to the sequencer, one at a time. */
@injectable()
export class CommandRunner {
  /** While a command runs, it is the one to turn edges on, so that their failures are its own. */
  isRunning = false;
  private open!: () => void;
  private queue: Promise<unknown> = new Promise<void>((resolve) => (this.open = resolve));

  constructor(
    @inject(SERVICES) private readonly service: Services,
    @inject(SETTINGS) private readonly settings: Settings,
    @inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @inject(Sequencer) private readonly sequencer: Sequencer,
    @inject(Edges) private readonly edges: Edges,
  ) {}

  /** Runs a command that is not the file's. It resolves once the command is journaled, and never rejects. */
  async execute(text: string, folders: readonly string[] = []): Promise<CommandResult> {
    const { settings, dispatcher } = this;
    const result = await this.inTurn(async () => {
      if (this.service(Halt).requested || dispatcher.hasEnded) return ENDING;
      const statement = parseStatement(text, dispatcher.commands, settings.lookup);
      return this.run(statement, [...new Set([...folders, ...settings.folders])], undefined);
    }).catch(failed);
    const committer = this.service(Committer);
    await committer.flushed();
    return committer.isBroken ? { ok: false, text: 'the journal could not be written' } : result;
  }

  /** For the `start` of `first` to call. */
  runFromFile(statement: Statement, index: number): Promise<CommandResult> {
    return this.run(statement, this.settings.folders, index).catch(failed);
  }

  /** Runs the agent's start. Commands that are sent before it is done wait for it. */
  async first(start: () => Promise<void>): Promise<void> {
    this.isRunning = true;
    try {
      await start();
    } catch (error) {
      this.service(Halt).abort(error);
    }
    this.isRunning = false;
    this.open();
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.queue.then(() => {
      this.isRunning = true;
      return work().finally(() => (this.isRunning = false));
    });
    this.queue = done.catch(() => {});
    return done;
  }

  /** The statement as it is journaled, less what it prepares. */
  inputFor({ command, fields, whole }: Statement, folders: readonly string[], index: number | undefined): CommandInput {
    const names = whole.variables;
    for (const secret of command.secrets?.(fields, { service: this.service, folders }) ?? [])
      names.splice(names.indexOf(secret), 1);
    const known = names.flatMap((name) => {
      const value = this.settings.lookup(name);
      return value === undefined ? [] : [[name, value] as const];
    });
    return { kind: 'command', text: whole.raw, variables: Object.fromEntries(known), folders, index };
  }

  private async run(
    statement: Statement,
    folders: readonly string[],
    index: number | undefined,
  ): Promise<CommandResult> {
    const { sequencer, service } = this;
    const goesOn = index === undefined || this.settings.keepGoing;
    let input: CommandInput;
    try {
      input = this.inputFor(statement, folders, index);
      input = { ...input, prepared: await statement.command.prepare?.(statement.fields, { service, folders }) };
    } catch (error) {
      if (index !== undefined && goesOn) sequencer.submit({ kind: 'skip', index });
      throw error;
    }
    const result = (sequencer.submit(input) as CommandResult | undefined) ?? ENDING;
    const failures = await this.edges.connectPending();
    // If the run ends here the start stays in the journal, and a resume tries the edge again.
    for (const { instance } of goesOn ? failures : []) {
      if (service(Modules).get(instance.urn)?.isRunning)
        sequencer.submit({ kind: 'command', text: `stopModule;${instance.urn}`, variables: {}, folders });
    }
    const [failure] = failures;
    return failure ? failed(failure.instance.maker.explain?.(failure.error) ?? failure.error) : result;
  }
}

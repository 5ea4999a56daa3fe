import { inject, injectable } from 'inversify';
import { SETTINGS, type Settings } from '../container/settings.ts';
import { JOURNAL, type Journal } from '../journal/journal.ts';
import { firstDifference } from '../journal/order-difference.ts';
import type { CommandInput, JournalRecord } from '../journal/records.ts';
import { Outbox } from '../kernel/outbox.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { describeError, UsageError, UserError } from '../model/errors.ts';
import type { ScriptStatement } from '../script/parse.ts';
import { counted } from '../text/format.ts';
import { CommandRunner } from './command-runner.ts';
import { type CommandResult, expanded } from './dispatcher.ts';

export interface Recovered {
  /** How many inputs the journal held. */
  readonly inputs: number;
  /** How many of the file's commands have run. */
  readonly commandsDone: number;
  /** Some of them failed, under `--keep-going`. */
  readonly hadFailedCommands: boolean;
}

const OTHER_COMMANDS = 'the journal began with other commands; run the same ones, or use a new journal';
const FAILED_START =
  "  the journal's run failed here, and a resume repeats it with the code of that time; use a new journal";
const withoutSpaces = (input: CommandInput): string => expanded(input).replace(/\s*([;,=^])\s*/g, '$1');

/** Rebuilds the agent from its journal: the pure modules run every input again, with the edges off. */
@injectable()
export class Recovery {
  private inputs = 0;
  private commandsDone = 0;
  private hadFailedCommands = false;

  constructor(
    @inject(JOURNAL) private readonly journal: Journal | undefined,
    @inject(SETTINGS) private readonly settings: Settings,
    @inject(Sequencer) private readonly sequencer: Sequencer,
    @inject(Outbox) private readonly outbox: Outbox,
    @inject(CommandRunner) private readonly commands: CommandRunner,
  ) {}

  async run(script: readonly ScriptStatement[]): Promise<Recovered> {
    this.outbox.mode = 'recovery';
    for await (const records of this.journal?.read() ?? []) for (const record of records) this.rerun(record, script);
    this.outbox.mode = 'live';
    return { inputs: this.inputs, commandsDone: this.commandsDone, hadFailedCommands: this.hadFailedCommands };
  }

  private rerun(record: JournalRecord, script: readonly ScriptStatement[]): void {
    const { input } = record;
    this.inputs++;
    if (input.kind === 'begin' && input.commandCount !== script.length) {
      throw new UsageError(
        `${OTHER_COMMANDS} (it had ${counted(input.commandCount, 'command')}, and the file has ${script.length})`,
      );
    }
    const index = input.kind === 'command' || input.kind === 'skip' ? input.index : undefined;
    if (index !== undefined) this.commandsDone = index + 1;
    if (input.kind === 'command' && index !== undefined) this.checkSameCommand(input, script[index]);

    const { result, orders } = this.sequencer.rerun(record);
    const difference = firstDifference(record.orders, orders);
    if (difference !== undefined) {
      throw new UserError(
        `refusing to trade: the strategies do not repeat what the journal holds, at its input ${this.inputs}\n${difference}`,
      );
    }
    if (index === undefined || (result as CommandResult | undefined)?.ok) return;
    this.hadFailedCommands = true;
    if (input.kind === 'command' && !this.settings.keepGoing)
      throw new UserError(`${(result as CommandResult).text}\n${FAILED_START}`, script[index].place);
  }

  private checkSameCommand(journaled: CommandInput, statement: ScriptStatement): void {
    let current: CommandInput;
    try {
      current = this.commands.inputFor(statement, this.settings.folders, journaled.index);
    } catch (error) {
      throw new UsageError(`${OTHER_COMMANDS} (${describeError(error)})`, statement.place);
    }
    if (withoutSpaces(current) !== withoutSpaces(journaled)) {
      throw new UsageError(`${OTHER_COMMANDS}\n  it has: ${expanded(journaled)}`, statement.place);
    }
  }
}

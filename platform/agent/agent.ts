import { inject, injectable } from 'inversify';
import { Edges } from '../container/edges.ts';
import { Halt } from '../container/halt.ts';
import { Modules } from '../container/modules.ts';
import { SERVICES, type Services } from '../container/services.ts';
import { SETTINGS, type Settings } from '../container/settings.ts';
import { Committer } from '../journal/committer.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';
import { wallTime } from '../kernel/wall.ts';
import { Player } from '../market/player.ts';
import { describeError, UsageError, UserError } from '../model/errors.ts';
import type { ScriptStatement } from '../script/parse.ts';
import { counted } from '../text/format.ts';
import { CommandRunner } from './command-runner.ts';
import { Dispatcher } from './dispatcher.ts';
import { Driver } from './driver.ts';
import { Recovery } from './recovery.ts';

export type ExitCode = 0 | 1 | 2;

/** The order ids of runs that nothing outside sees are the same every time, so their output can be compared. */
const PRIVATE_RUN_ID = 'T';

/** One run, from the journal's recovery to the last module's stop. */
@injectable()
export class Agent {
  /** The file's commands ran, so there is something to sum up. */
  wasWired = false;
  private hadFailedCommands = false;

  constructor(
    @inject(SERVICES) private readonly service: Services,
    @inject(SETTINGS) private readonly settings: Settings,
    @inject(TERMINAL) private readonly terminal: Terminal,
    @inject(Sequencer) private readonly sequencer: Sequencer,
    @inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @inject(CommandRunner) private readonly commands: CommandRunner,
    @inject(Committer) private readonly committer: Committer,
    @inject(Modules) private readonly modules: Modules,
    @inject(Edges) private readonly edges: Edges,
    @inject(Halt) private readonly halt: Halt,
  ) {
    sequencer.drive(dispatcher);
    committer.failures.subscribe((error) => {
      sequencer.seal();
      halt.abort(error);
    });
  }

  async run(script: readonly ScriptStatement[]): Promise<ExitCode> {
    const { halt } = this;
    const driver = this.service(Driver);
    let complete = false;
    try {
      await this.commands.first(() => this.start(script));
      this.wasWired = !halt.requested;
      complete = this.dispatcher.hasEnded || (await driver.run());
    } catch (error) {
      halt.abort(error);
    }
    await this.shutDown(complete);
    for (const message of new Set(halt.errors.map(describeError))) this.terminal.tell(`error: ${message}`);
    if (halt.errors.some((error) => error instanceof UsageError)) return 2;
    return halt.errors.length > 0 || this.hadFailedCommands || this.modules.failures.length > 0 ? 1 : 0;
  }

  private async start(script: readonly ScriptStatement[]): Promise<void> {
    const { sequencer, terminal, halt } = this;
    const recovered = await this.service(Recovery)
      .run(script)
      .catch((error: unknown) => {
        sequencer.seal();
        throw error;
      });
    // A standby that is told to stop has not taken the journal over, so it may add nothing to it.
    if (halt.requested) return sequencer.seal();
    this.hadFailedCommands = recovered.hadFailedCommands;
    if (recovered.inputs === 0)
      sequencer.submit({
        kind: 'begin',
        runId: this.newRunId(),
        agent: this.settings.name,
        commandCount: script.length,
      });
    else {
      const { hasEnded } = this.dispatcher;
      terminal.tell(
        hasEnded
          ? "the journal's run is complete; there is nothing to resume"
          : `resumed after ${counted(recovered.inputs, 'journaled input')}`,
      );
      for (const failure of this.modules.failures) terminal.tell(`error: earlier in this run, ${failure}`);
      if (hasEnded) return;
      sequencer.submit({ kind: 'resume' });
    }
    const [failure] = await this.edges.connectPending();
    if (failure !== undefined) throw failure.error;

    for (let index = recovered.commandsDone; index < script.length && !halt.requested; index++) {
      const { ok, text } = await this.commands.runFromFile(script[index], index);
      if (sequencer.isSealed) return;
      if (!ok && !this.settings.keepGoing) throw new UserError(text, script[index].place);
      this.hadFailedCommands ||= !ok;
      if (text !== '') terminal.tell(ok ? text : `error: ${script[index].place}: ${text}`);
    }
    if (!this.service(Player).isReady && !halt.requested) sequencer.submit({ kind: 'ready' });
  }

  private newRunId(): string {
    if (!this.settings.uniqueIds) return PRIVATE_RUN_ID;
    const salt = Math.floor(Math.random() * 36 ** 3);
    return `${wallTime().toString(36)}${salt.toString(36).padStart(3, '0')}`.toUpperCase();
  }

  private async shutDown(complete: boolean): Promise<void> {
    const { sequencer, modules } = this;
    await this.edges.leave();
    // An early stop is not journaled: a replay of it would leave nothing to resume.
    if (!complete) sequencer.step(() => void modules.shutDown());
    else if (!this.dispatcher.hasEnded) sequencer.submit({ kind: 'end' });
    sequencer.seal();
    await this.committer.flushed();
    await this.edges.close();
  }
}

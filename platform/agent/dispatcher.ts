import { inject, injectable } from 'inversify';
import { Modules } from '../container/modules.ts';
import { Providers } from '../container/providers.ts';
import { readOptions } from '../container/read-options.ts';
import { SERVICES, type Services } from '../container/services.ts';
import { SETTINGS, type Settings } from '../container/settings.ts';
import type { BeginInput, CommandInput, EdgeInput, Input } from '../journal/records.ts';
import { Clock } from '../kernel/clock.ts';
import { Ids } from '../kernel/ids.ts';
import { Mailboxes } from '../kernel/mailboxes.ts';
import type { Machine } from '../kernel/sequencer.ts';
import { wallTime } from '../kernel/wall.ts';
import { Player } from '../market/player.ts';
import { describeError, UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import type { Command } from '../script/command.ts';
import { commandsWith } from '../script/commands/index.ts';
import { parseStatement } from '../script/parse.ts';

export interface CommandResult {
  readonly ok: boolean;
  /** The answer, or the cause of the failure. */
  readonly text: string;
}

/** Hands each input to the part of the agent that it is for. Live and in a replay, this is the only way state changes. */
@injectable()
export class Dispatcher implements Machine {
  readonly commands: readonly Command[];
  /** The commands that have run, with their variables filled in, but for secrets. */
  readonly history: string[] = [];
  /** The run is complete. */
  hasEnded = false;
  /** While the clock runs on after the data, how far it is from the wall's. */
  private wallOffset: number | undefined;

  constructor(
    @inject(SERVICES) private readonly service: Services,
    @inject(SETTINGS) private readonly settings: Settings,
    @inject(Clock) private readonly clock: Clock,
    @inject(Mailboxes) private readonly mailboxes: Mailboxes,
    @inject(Modules) private readonly modules: Modules,
    @inject(Player) private readonly player: Player,
  ) {
    this.commands = commandsWith(service(Providers).all);
  }

  timeForInput(): Time {
    const { timekeeping } = this.player;
    const { now } = this.clock;
    this.wallOffset = timekeeping === 'afterData' ? (this.wallOffset ?? now - wallTime()) : undefined;
    return timekeeping === 'data' ? now : Math.max(now, wallTime() + (this.wallOffset ?? 0));
  }

  apply(input: Input, time: Time): CommandResult | undefined {
    // After the data, an end that is a millisecond late must not set off a callback in one run and not in the next.
    if (input.kind !== 'end') this.clock.moveTo(time);
    const result = this.dispatch(input);
    // Overdue timers wait until the edges are on, and live feeds have dropped their stale books.
    if (input.kind === 'resume') this.mailboxes.drain();
    else this.settle();
    return result;
  }

  /** Works off what an input has left. While feeds play, it is they that run the clock's timers. */
  settle(): void {
    const { clock, player } = this;
    this.mailboxes.drain();
    if (player.isReady && player.timekeeping !== 'data' && !this.hasEnded) clock.runAt(clock.now);
  }

  private dispatch(input: Input): CommandResult | undefined {
    switch (input.kind) {
      case 'begin':
        return void this.begin(input);
      case 'command':
        return this.command(input);
      case 'edge':
        return void this.edgeInput(input);
      case 'failure': {
        const instance = this.modules.get(input.module);
        return void (instance?.isRunning && this.modules.fail(instance, new UserError(input.reason, '')));
      }
      case 'ready':
        this.player.isReady = true;
        return void this.modules.running.forEach(({ module }) => module.onReady?.());
      case 'resume':
        return void this.modules.all.forEach(({ module }) => module.onResume?.());
      case 'play':
        return void this.player.replay(input);
      case 'end':
        this.hasEnded = true;
        return void this.modules.shutDown();
      case 'skip':
      case 'tick':
        return undefined;
    }
  }

  private begin({ runId }: BeginInput): void {
    this.service(Ids).runId = runId;
    for (const provider of this.service(Providers).all) {
      for (const { name, started, hidden = false } of provider.instances ?? []) {
        const options = readOptions(provider, []).values;
        const instance = this.modules.create({ provider, name, options, folders: this.settings.folders });
        instance.hidden = hidden;
        if (started) this.modules.start(instance);
      }
    }
  }

  private command(input: CommandInput): CommandResult {
    const { settings, service } = this;
    // The commands file may have moved since, with its data.
    const folders = input.index === undefined ? input.folders : [...new Set([...settings.folders, ...input.folders])];
    try {
      const { command, fields } = parseStatement(input.text, this.commands, (name) => variableOf(input, name));
      const text = command.apply(fields, { service, folders }, input.prepared) ?? '';
      if (this.history.length < MAX_HISTORY && !command.name.startsWith('list')) this.history.push(expanded(input));
      return { ok: true, text };
    } catch (error) {
      return { ok: false, text: describeError(error) };
    }
  }

  private edgeInput({ module: urn, payload, bytes }: EdgeInput): void {
    const instance = this.modules.get(urn);
    try {
      instance?.module.onInput?.(payload, bytes);
    } catch (error) {
      this.modules.fail(instance!, error);
    }
  }
}

const MAX_HISTORY = 10_000;

export function variableOf({ variables }: CommandInput, name: string): string | undefined {
  return Object.hasOwn(variables, name) ? variables[name] : undefined;
}

/** A command with its journaled variables filled in. A secret stays `${NAME}`. */
export function expanded(input: CommandInput): string {
  return input.text.replace(/\$\{(\w+)(?::-([^{}]*))?\}/g, (written, name: string, fallback?: string) =>
    fallback === undefined ? (variableOf(input, name) ?? written) : variableOf(input, name) || fallback,
  );
}

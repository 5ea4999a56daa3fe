import { inject, injectable } from 'inversify';
import { Edges } from '../container/edges.ts';
import { Halt } from '../container/halt.ts';
import { Modules } from '../container/modules.ts';
import { SETTINGS, type Settings } from '../container/settings.ts';
import { Committer } from '../journal/committer.ts';
import { Clock } from '../kernel/clock.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';
import { stopwatchMs } from '../kernel/wall.ts';
import { Player } from '../market/player.ts';
import type { Time } from '../model/market.ts';
import { CommandRunner } from './command-runner.ts';
import { Dispatcher } from './dispatcher.ts';

/** How long one slice of playing should take, so that signals and commands get their turn. */
const SLICE_MS = 4;
const MAX_SLICE_STEPS = 16_384;
/** The longest sleep: far below the limit of `setTimeout`, and short enough to notice a jump of the wall clock. */
const MAX_SLEEP_MS = 1000;

/** How long to wait before the next step, in ms, or that the run is complete. */
type Next = number | 'complete';

/** Makes time pass in a live agent: plays the historical feeds at their pace, and wakes the clock for its timers. */
@injectable()
export class Driver {
  private sliceSteps = 256;
  /** Where `--speed` counts from. */
  private pacing: { dataTime: Time; startedMs: number } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    @inject(SETTINGS) private readonly settings: Settings,
    @inject(TERMINAL) private readonly terminal: Terminal,
    @inject(Clock) private readonly clock: Clock,
    @inject(Player) private readonly player: Player,
    @inject(Sequencer) private readonly sequencer: Sequencer,
    @inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @inject(Committer) private readonly committer: Committer,
    @inject(Modules) private readonly modules: Modules,
    @inject(Edges) private readonly edges: Edges,
    @inject(CommandRunner) private readonly commands: CommandRunner,
    @inject(Halt) private readonly halt: Halt,
  ) {
    sequencer.stepped.subscribe(() => this.wake?.());
    halt.requests.subscribe(() => this.wake?.());
  }

  /** Resolves when the run is complete, with true, or when a halt is asked for. */
  async run(): Promise<boolean> {
    while (!this.halt.requested) {
      if (this.edges.hasPending && !this.commands.isRunning) this.connectEdges();
      const congestion = this.player.playing.length > 0 ? this.congestion() : undefined;
      const next = congestion ? MAX_SLEEP_MS : this.step();
      if (next === 'complete') return true;
      await this.sleep(next, congestion);
    }
    return false;
  }

  private congestion(): Promise<void> | undefined {
    return this.committer.congestion() ?? this.terminal.congestion?.() ?? this.edges.congestion();
  }

  /** The edges of modules that a strategy started by naming them. */
  private connectEdges(): void {
    void this.edges.connectPending().then((failures) => failures.forEach(({ error }) => this.halt.abort(error)));
  }

  private step(): Next {
    const { player, clock } = this;
    if (player.playing.length > 0) return this.play();
    this.pacing = undefined;
    const staysUp = this.settings.stay || this.modules.running.some(({ module }) => module.keepsAgentUp);
    const due = clock.nextDue;
    if (player.timekeeping === 'data') {
      // No feed has been asked for. The clock stands, unless nothing but a callback could still ask.
      if (due <= clock.now || (due < Infinity && !staysUp))
        this.sequencer.submit({ kind: 'play', messages: 0, through: due });
      else return staysUp ? MAX_SLEEP_MS : 'complete';
      return 0;
    }
    if (!staysUp && (due === Infinity || (player.timekeeping === 'afterData' && due > clock.now))) return 'complete';
    const wait = due - this.dispatcher.timeForInput();
    if (wait > 0) return Math.ceil(wait);
    this.sequencer.submit({ kind: 'tick' });
    return 0;
  }

  private play(): Next {
    const { player, settings } = this;
    const next = player.nextTime;
    if (next === undefined) return MAX_SLEEP_MS;
    const started = stopwatchMs();
    let until = Infinity;
    if (settings.speed !== undefined) {
      this.pacing ??= { dataTime: this.clock.now, startedMs: started };
      until = this.pacing.dataTime + (started - this.pacing.startedMs) * settings.speed;
      if (next > until) return Math.ceil((next - until) / settings.speed);
    }
    this.sequencer.step(() => {
      const input = player.play(this.sliceSteps, until);
      this.dispatcher.settle();
      return input;
    });
    const tookLong = stopwatchMs() - started > SLICE_MS;
    this.sliceSteps = tookLong ? Math.ceil(this.sliceSteps / 2) : Math.min(MAX_SLICE_STEPS, this.sliceSteps * 2);
    return 0;
  }

  /** Ends early on any input. Even 0 lets I/O and signals through. */
  private sleep(ms: number, until: Promise<void> | undefined): Promise<void> {
    return new Promise((resolve) => {
      if (ms === 0) return void setImmediate(resolve);
      const wake = (): void => {
        clearTimeout(timer);
        if (this.wake === wake) this.wake = undefined;
        resolve();
      };
      const timer = setTimeout(wake, Math.min(ms, MAX_SLEEP_MS));
      this.wake = wake;
      void until?.then(wake);
    });
  }
}

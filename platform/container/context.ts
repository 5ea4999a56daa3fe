import { locate } from '../files/locate.ts';
import { Clock, type Timer } from '../kernel/clock.ts';
import { Outbox } from '../kernel/outbox.ts';
import { Sequencer } from '../kernel/sequencer.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';
import { describeError, UserError } from '../model/errors.ts';
import type { Time } from '../model/market.ts';
import { Halt } from './halt.ts';
import type { Instance } from './instance.ts';
import type { ModuleContext } from './module.ts';
import type { Secret } from './option.ts';
import type { Services } from './services.ts';
import { SETTINGS, type Settings } from './settings.ts';

/** The `ModuleContext` of one instance. */
export class InstanceContext implements ModuleContext {
  readonly urn: string;
  readonly name: string;
  private readonly clock: Clock;
  private readonly outbox: Outbox;
  private readonly sequencer: Sequencer;

  constructor(
    private readonly instance: Instance,
    readonly service: Services,
    private readonly failNow: (error: unknown) => void,
  ) {
    ({ urn: this.urn, name: this.name } = instance);
    this.clock = service(Clock);
    this.outbox = service(Outbox);
    this.sequencer = service(Sequencer);
  }

  now(): Time {
    return this.clock.now;
  }

  at(time: Time, task: () => void): Timer {
    return this.own(task, (guarded) => this.clock.at(time, guarded));
  }

  after(delayMs: number, task: () => void): Timer {
    return this.own(task, (guarded) => this.clock.after(delayMs, guarded));
  }

  effect(effect: () => void): void {
    this.outbox.effect(() => {
      try {
        effect();
      } catch (error) {
        this.failAsInput(error);
      }
    });
  }

  input(payload: unknown, bytes?: Uint8Array): void {
    // In a re-run the journal already holds what the edge brought.
    if (this.outbox.mode === 'live') this.sequencer.submit({ kind: 'edge', module: this.urn, payload, bytes });
  }

  warn(message: string): void {
    const line = `warning: ${this.name}: ${message}`;
    if (this.sequencer.isBusy) this.outbox.tell(line);
    else this.service<Terminal>(TERMINAL).tell(line);
  }

  fail(error: unknown): void {
    if (this.sequencer.isBusy) this.failNow(error);
    else this.failAsInput(error);
  }

  abort(error: unknown): void {
    this.service(Halt).abort(error);
  }

  locate(path: string, toWrite = false): string {
    return locate(path, this.instance.folders, toWrite);
  }

  reveal({ variable }: Secret): string {
    const value = this.service<Settings>(SETTINGS).lookup(variable);
    if (value === undefined) throw new UserError(`${variable} is not set; export it`);
    return value;
  }

  private failAsInput(error: unknown): void {
    if (this.sequencer.isSealed) this.abort(error);
    else this.sequencer.submit({ kind: 'failure', module: this.urn, reason: describeError(error) });
  }

  private own(task: () => void, schedule: (guarded: () => void) => Timer): Timer {
    const { timers } = this.instance;
    const timer = schedule(() => {
      timers.delete(timer);
      try {
        task();
      } catch (error) {
        this.failNow(error);
      }
    });
    timers.add(timer);
    return { cancel: () => void (timers.delete(timer) && timer.cancel()) };
  }
}

import { inject, injectable } from 'inversify';
import type { Time } from '../model/market.ts';
import { Mailboxes } from './mailboxes.ts';
import { type HeapEntry, TimerHeap } from './timer-heap.ts';

/** A task that waits on the agent's clock. */
export interface Timer {
  cancel(): void;
}

/** The steps that follow the feed messages of one instant, in order. Timers of that instant come after them. */
export const Phase = { beforeMatching: 0, matching: 1, bars: 2, next: 3 } as const;
export type Phase = (typeof Phase)[keyof typeof Phase];

interface Entry extends HeapEntry, Timer {
  /** If it was asked for as a delay, it moves when the clock is set to a feed's time. */
  readonly delayMs: number | undefined;
  readonly task: () => void;
}

/** Added to a timer's sequence number, it makes that negative, and puts the timer first among those of its time. */
const EARLY = -(2 ** 52);

/** The agent's one clock. It moves only when an input moves it, so a replay sees the same times. */
@injectable()
export class Clock {
  now: Time = 0;
  private readonly timers = new TimerHeap<Entry>();
  private sequence = 0;
  private readonly phaseTasks: (() => void)[][] = Object.values(Phase).map(() => []);
  private readonly phaseLengths: number[] = Object.values(Phase).map(() => 0);
  private phasesPending = false;

  constructor(@inject(Mailboxes) private readonly mailboxes: Mailboxes) {}

  /** Runs `task`, which must not throw, after the feed messages of `time`. A time in the past means now. */
  at(time: Time, task: () => void): Timer {
    return this.schedule(time, undefined, task);
  }

  after(delayMs: number, task: () => void): Timer {
    return this.schedule(this.now + delayMs, delayMs, task);
  }

  /** As `at`, but before the phases and the other timers of that instant. */
  beforePhases(time: Time, task: () => void): Timer {
    return this.schedule(time, undefined, task, EARLY);
  }

  /** Runs `task`, which must not throw, once every feed message of this instant has been handled. */
  inPhase(phase: Phase, task: () => void): void {
    this.phaseTasks[phase][this.phaseLengths[phase]++] = task;
    this.phasesPending = true;
  }

  /** When the next task is to run; Infinity with none. */
  get nextDue(): Time {
    if (this.phasesPending) return this.now;
    const timer = this.timers.first;
    return timer === undefined ? Infinity : Math.max(timer.time, this.now);
  }

  moveTo(time: Time): void {
    if (time > this.now) this.now = time;
  }

  /** Sets the clock to a historical feed's time, which may lie in the past. Delays count from there, in full. */
  rebase(time: Time): void {
    for (const timer of this.timers.all()) {
      if (timer.delayMs === undefined) continue;
      this.timers.remove(timer);
      timer.time = time + timer.delayMs;
      this.timers.add(timer);
    }
    this.now = time;
  }

  /** Moves to `time`, and runs all that is due by then. */
  runAt(time: Time): void {
    this.moveTo(time);
    for (;;) {
      const timer = this.timers.first;
      const isDue = timer !== undefined && timer.time <= this.now;
      if (this.phasesPending && !(isDue && timer.sequence < 0)) this.runPhases();
      else if (!isDue) return;
      else {
        this.timers.remove(timer);
        timer.task();
        this.mailboxes.drain();
      }
    }
  }

  private runPhases(): void {
    const { phaseTasks, phaseLengths, mailboxes } = this;
    while (this.phasesPending) {
      for (let phase = 0; phase < phaseTasks.length; phase++) {
        for (let index = 0; index < phaseLengths[phase]; index++) {
          phaseTasks[phase][index]();
          mailboxes.drain();
        }
        phaseLengths[phase] = 0;
      }
      // A task may have asked for a phase that had already passed.
      this.phasesPending = phaseLengths[0] + phaseLengths[1] + phaseLengths[2] > 0;
    }
  }

  private schedule(time: Time, delayMs: number | undefined, task: () => void, rank = 0): Timer {
    const { timers } = this;
    const entry: Entry = {
      time,
      sequence: rank + this.sequence++,
      index: -1,
      delayMs,
      task,
      cancel: () => timers.remove(entry),
    };
    timers.add(entry);
    return entry;
  }
}

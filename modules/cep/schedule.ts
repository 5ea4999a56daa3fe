import type { ModuleContext } from '../../platform/container/module.ts';
import type { Timer } from '../../platform/kernel/clock.ts';
import { type HeapEntry, TimerHeap } from '../../platform/kernel/timer-heap.ts';
import type { Time } from '../../platform/model/market.ts';

interface Entry extends HeapEntry, Timer {
  readonly task: () => void;
}

/** Added to the sequence of a timer that is to run after the others of its time. */
const LATE = 2 ** 50;

/**
 * The timers of one namespace, behind one timer of the agent. The agent runs its timers after the messages of their
 * instant, but in Esper time passes first: an event that is exactly a window's length old has left when the next arrives.
 */
export class Schedule {
  /** Never goes back. Where the agent's clock is set back to a feed's first time, this one stands instead. */
  now: Time;
  /** How far `now` is ahead of the agent's clock. */
  offset = 0;
  private readonly timers = new TimerHeap<Entry>();
  private sequence = 0;
  private readonly deferred: (() => void)[] = [];
  private alarm: Timer | undefined;
  private alarmTime: Time = Infinity;

  /** `wake` is called when a timer is due, and has to call `advance`. */
  constructor(
    private readonly context: Pick<ModuleContext, 'now' | 'after'>,
    private readonly wake: () => void,
  ) {
    this.now = context.now();
  }

  at(time: Time, task: () => void, rank?: 'late'): Timer {
    const { timers } = this;
    const sequence = this.sequence++ + (rank === 'late' ? LATE : 0);
    const entry: Entry = { time, sequence, index: -1, task, cancel: () => timers.remove(entry) };
    timers.add(entry);
    return entry;
  }

  /** The first time after now that is a whole number of periods from `reference`. */
  nextBeat(reference: Time, periodMs: number): Time {
    const beats = Math.floor((this.now - reference) / periodMs) + 1;
    const beat = reference + beats * periodMs;
    return beat > this.now ? beat : reference + (beats + 1) * periodMs;
  }

  /** Runs `task` once every statement has seen the event, or the passing of time, that is at hand. */
  defer(task: () => void): void {
    this.deferred.push(task);
  }

  runDeferred(): void {
    while (this.deferred.length > 0) this.deferred.shift()!();
  }

  /** Catches up with the agent's clock, and runs what is due. */
  advance(): void {
    const { timers } = this;
    this.moveTo(this.now);
    for (let timer; (timer = timers.first) !== undefined && timer.time <= this.now;) {
      timers.remove(timer);
      if (timer.sequence >= LATE) this.runDeferred();
      timer.task();
    }
    this.runDeferred();
  }

  /** Sets the agent's timer for the first of ours. With none it is cleared, since it would keep the agent from ending. */
  setAlarm(): void {
    const due = this.timers.first?.time ?? Infinity;
    if (due === Infinity ? this.alarm === undefined : due >= this.alarmTime) return;
    this.clearAlarm();
    if (due === Infinity) return;
    this.alarmTime = due;
    this.alarm = this.context.after(due - this.now, () => {
      this.clearAlarm();
      this.moveTo(due);
      this.wake();
    });
  }

  private clearAlarm(): void {
    this.alarm?.cancel();
    this.alarm = undefined;
    this.alarmTime = Infinity;
  }

  private moveTo(atLeast: Time): void {
    const now = this.context.now() + this.offset;
    this.now = Math.max(now, atLeast);
    if (now >= atLeast) return;
    this.offset += atLeast - now;
    this.clearAlarm();
  }
}

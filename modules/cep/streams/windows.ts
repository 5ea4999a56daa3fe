import type { Timer } from '../../../platform/kernel/clock.ts';
import type { Time } from '../../../platform/model/market.ts';
import { Deque } from '../deque.ts';
import { type Evaluate, type Frame, NONE, type Value } from '../frame.ts';
import type { Schedule } from '../schedule.ts';

/** What a window works with. */
export interface WindowHost {
  readonly schedule: Schedule;
  /** Told of each event once it is in the window, before anything is posted. `held` is the window, if it has an order. */
  added(frame: Frame, held?: Deque<Frame>): void;
  post(entered: readonly Frame[], left: readonly Frame[]): void;
}

export interface DataWindow {
  add(frame: Frame): void;
  close?(): void;
}

export class LengthWindow implements DataWindow {
  private readonly held = new Deque<Frame>();

  constructor(
    private readonly host: WindowHost,
    private readonly size: number,
  ) {}

  add(frame: Frame): void {
    const { held, host } = this;
    const left = held.length === this.size ? [held.shift()] : NONE;
    held.push(frame);
    host.added(frame, held);
    host.post([frame], left);
  }
}

export class TimeWindow implements DataWindow {
  private readonly held = new Deque<Frame>();
  private readonly expiries = new Deque<Time>();
  private timer: Timer | undefined;

  constructor(
    private readonly host: WindowHost,
    private readonly periodMs: number,
  ) {}

  add(frame: Frame): void {
    const { held, host } = this;
    held.push(frame);
    this.expiries.push(host.schedule.now + this.periodMs);
    if (held.length === 1) this.setTimer();
    host.added(frame, held);
    host.post([frame], NONE);
  }

  close(): void {
    this.timer?.cancel();
  }

  private setTimer(): void {
    this.timer = this.host.schedule.at(this.expiries.at(0)!, this.expire);
  }

  private readonly expire = (): void => {
    const { held, expiries, host } = this;
    const left: Frame[] = [];
    while (held.length > 0 && expiries.at(0)! <= host.schedule.now) {
      expiries.shift();
      left.push(held.shift());
    }
    if (held.length > 0) this.setTimer();
    host.post(NONE, left);
  };
}

/** Collects events and releases them together. The batch before leaves at that moment. */
abstract class BatchWindow implements DataWindow {
  protected readonly collected = new Deque<Frame>();
  private released: readonly Frame[] = NONE;

  constructor(protected readonly host: WindowHost) {}

  add(frame: Frame): void {
    this.collected.push(frame);
    this.host.added(frame, this.collected);
  }

  protected release(): void {
    const { collected, released } = this;
    this.released = Array.from({ length: collected.length }, () => collected.shift());
    this.host.post(this.released, released);
  }
}

export class LengthBatchWindow extends BatchWindow {
  constructor(
    host: WindowHost,
    private readonly size: number,
  ) {
    super(host);
  }

  override add(frame: Frame): void {
    super.add(frame);
    if (this.collected.length === this.size) this.release();
  }
}

export class TimeBatchWindow extends BatchWindow {
  private timer: Timer | undefined;

  /** Batches end a whole number of periods from `reference`, which is by default the first event's arrival. */
  constructor(
    host: WindowHost,
    private readonly periodMs: number,
    private readonly reference: Time = host.schedule.now,
  ) {
    super(host);
  }

  override add(frame: Frame): void {
    if (this.timer === undefined) this.setTimer();
    super.add(frame);
  }

  close(): void {
    this.timer?.cancel();
  }

  private setTimer(): void {
    const { schedule } = this.host;
    this.timer = schedule.at(schedule.nextBeat(this.reference, this.periodMs), () => {
      this.timer = undefined;
      // A batch needs one more period, to leave in.
      if (this.collected.length > 0) this.setTimer();
      this.release();
    });
  }
}

/** The last event of each key. */
export class UniqueWindow implements DataWindow {
  private readonly held = new Map<Value, Frame>();

  constructor(
    private readonly host: WindowHost,
    private readonly keyOf: Evaluate,
  ) {}

  add(frame: Frame): void {
    const key = this.keyOf(frame);
    const replaced = this.held.get(key);
    this.held.set(key, frame);
    this.host.added(frame);
    this.host.post([frame], replaced === undefined ? NONE : [replaced]);
  }
}

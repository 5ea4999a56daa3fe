import { inject, injectable } from 'inversify';
import { Subject } from 'rxjs';
import { Committer } from '../journal/committer.ts';
import type { Input, JournalRecord } from '../journal/records.ts';
import type { Time } from '../model/market.ts';
import type { OrderRequest } from '../model/orders.ts';
import { Outbox } from './outbox.ts';

/** What the sequencer drives: the pure side of the agent. */
export interface Machine {
  /** The time that an input arriving now gets. */
  timeForInput(): Time;
  /** Works one input off completely. */
  apply(input: Input, time: Time): unknown;
}

/** The one way into the agent. It gives inputs an order and a time, applies each, and journals it with its outcome. */
@injectable()
export class Sequencer {
  /** Fires after each live input. */
  readonly stepped = new Subject<void>();
  private machine!: Machine;
  private readonly waiting: Input[] = [];
  private busy = false;
  private sealed = false;

  constructor(
    @inject(Outbox) private readonly outbox: Outbox,
    @inject(Committer) private readonly committer: Committer,
  ) {}

  drive(machine: Machine): void {
    this.machine = machine;
  }

  /** Whether an input is being worked off. */
  get isBusy(): boolean {
    return this.busy;
  }

  get isSealed(): boolean {
    return this.sealed;
  }

  /** Applies an input and returns its result. One that arrives during another waits its turn, and gives no result. */
  submit(input: Input): unknown {
    if (this.busy) return void this.waiting.push(input);
    let result: unknown;
    this.step((time) => {
      result = this.machine.apply(input, time);
      return input;
    });
    return result;
  }

  /** Does `work`, which returns the input that would do the same again, or nothing if it is not to be replayed. */
  step(work: (time: Time) => Input | undefined): void {
    if (this.sealed) return;
    this.busy = true;
    try {
      const time = this.machine.timeForInput();
      const input = work(time);
      const { effects, sink, orders } = this.outbox.take();
      this.committer.commit(input && { time, input, sink, orders }, effects);
    } catch (error) {
      // The state no longer follows from the journal, so nothing more may be built on it.
      this.sealed = true;
      throw error;
    } finally {
      this.busy = false;
    }
    this.stepped.next();
    const next = this.waiting.shift();
    if (next !== undefined) this.submit(next);
  }

  /** Applies a journaled input again. Returns its result, and the orders that it gave this time. */
  rerun({ input, time }: JournalRecord): { result: unknown; orders: readonly OrderRequest[] } {
    this.busy = true;
    const result = this.machine.apply(input, time);
    this.busy = false;
    const { effects, orders } = this.outbox.take();
    for (const effect of effects) effect();
    return { result, orders };
  }

  /** Takes no more inputs. */
  seal(): void {
    this.sealed = true;
  }
}

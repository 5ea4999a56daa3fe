import { Worker } from 'node:worker_threads';
import { codeOf, describeError } from '../model/errors.ts';
import type { Combination } from './grid.ts';
import type { Outcome, Plan, Runner } from './plan.ts';
import type { Task } from './thread.ts';

/** One thread, and the run that it is doing. */
class Lane {
  isAlive = true;
  /** The executable itself, so that the thread loads from the stored bytecode: a pool library's start took longer than 30 runs. */
  private readonly thread = new Worker(new URL('tickwire.cjs', import.meta.url));
  private finish: ((outcome: Outcome) => void) | undefined;

  constructor() {
    this.thread
      .on('message', (outcome: Outcome) => this.finish?.(outcome))
      .on('error', (error) =>
        this.lose(codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : describeError(error)),
      )
      .on('exit', () => this.lose('its thread ended'));
  }

  run(task: Task): Promise<Outcome> {
    const { timeoutMs } = task.plan;
    const timer = setTimeout(() => {
      this.lose(`it was stopped after ${timeoutMs / 1000} s; --timeout allows more`);
      void this.close();
    }, timeoutMs);
    this.thread.postMessage(task);
    return new Promise<Outcome>((resolve) => (this.finish = resolve)).finally(() => clearTimeout(timer));
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }

  private lose(error: string): void {
    this.isAlive = false;
    this.finish?.({ error });
  }
}

/** Does runs on this machine's cores, one a thread. A thread that dies is replaced, and only its own run fails. */
export class ThreadPool implements Runner {
  private readonly all: Set<Lane>;
  private readonly idle: Lane[];
  private readonly waiting: ((lane: Lane) => void)[] = [];
  private isClosed = false;

  constructor(readonly lanes: number) {
    this.idle = Array.from({ length: lanes }, () => new Lane());
    this.all = new Set(this.idle);
  }

  async run(plan: Plan, combination: Combination): Promise<Outcome> {
    let lane = this.idle.pop() ?? (await new Promise<Lane>((resolve) => this.waiting.push(resolve)));
    if (!lane.isAlive && !this.isClosed) {
      this.all.delete(lane);
      this.all.add((lane = new Lane()));
    }
    const outcome = this.isClosed ? { error: 'the sweep has ended' } : await lane.run({ plan, combination });
    const next = this.waiting.shift();
    if (next === undefined) this.idle.push(lane);
    else next(lane);
    return outcome;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.all].map((lane) => lane.close()));
  }
}

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Tinypool } from 'tinypool';
import { codeOf, describeError } from '../model/errors.ts';
import type { Combination } from './grid.ts';
import type { Outcome, Plan, Runner } from './plan.ts';
import type { Task } from './thread.ts';

/** Does runs on this machine's cores, one a thread. */
export class ThreadPool implements Runner {
  private readonly pool: Tinypool;

  constructor(readonly lanes: number) {
    const { Tinypool } = createRequire(import.meta.url)('tinypool') as typeof import('tinypool');
    const filename = fileURLToPath(new URL('sweep-thread.cjs', import.meta.url));
    this.pool = new Tinypool({ filename, minThreads: lanes, maxThreads: lanes });
    // A thread that dies between runs is replaced, and no run is lost.
    this.pool.on('error', () => {});
  }

  async run(plan: Plan, combination: Combination): Promise<Outcome> {
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), plan.timeoutMs);
    try {
      return (await this.pool.run({ plan, combination } satisfies Task, { signal: timeout.signal })) as Outcome;
    } catch (error) {
      if (timeout.signal.aborted)
        return { error: `it was stopped after ${plan.timeoutMs / 1000} s; --timeout allows more` };
      return { error: codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : describeError(error) };
    } finally {
      clearTimeout(timer);
    }
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}

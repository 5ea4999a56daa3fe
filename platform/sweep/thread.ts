import { parentPort } from 'node:worker_threads';
import type { Product } from '../agent/bindings.ts';
import { BackTester } from './back-tester.ts';
import type { Combination } from './grid.ts';
import type { Plan } from './plan.ts';

export interface Task {
  readonly plan: Plan;
  readonly combination: Combination;
}

/** What a thread of the pool does with each task. Whatever a strategy does there, it is its own run that fails. */
export function serveTasks(product: Product): void {
  const port = parentPort!;
  const tester = new BackTester(product);
  process.on('uncaughtException', (error) => tester.abort(error));
  process.exit = () => {
    throw new Error('process.exit() was called');
  };
  // The sweep's own table is all that standard output carries.
  process.stdout.write = () => true;
  port.on('message', ({ plan, combination }: Task) => {
    void tester.run(plan, combination).then((outcome) => port.postMessage(outcome));
  });
}

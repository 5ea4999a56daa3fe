import type { NatsAccess } from '../network/access.ts';
import { connectNats } from '../network/connect.ts';
import type { Plan, Runner } from './plan.ts';
import { QueueRunner } from './queue-runner.ts';
import { QueueWorker } from './queue-worker.ts';

/** A runner that goes through the work queue. `threads`, if there are any, work for this sweep alone. */
export async function queuedRunner(
  access: NatsAccess,
  plan: Plan,
  version: string,
  threads: Runner | undefined,
  tell: (line: string) => void,
): Promise<Runner> {
  const nats = await connectNats(access, 'tickwire sweep');
  const queue = await QueueRunner.open(nats, plan, version);
  const worker = threads && new QueueWorker(nats, threads, false);
  worker?.plans.set(plan.id, plan);
  tell(`the runs go through ${nats.place}; "tickwire sweep-worker --nats URL" takes a share of them`);
  nats.changes.subscribe((isConnected) =>
    tell(isConnected ? `notice: ${nats.place} is back` : `warning: ${nats.place} is lost; dialling again`),
  );
  return {
    lanes: queue.lanes,
    run: (...task) => queue.run(...task),
    async close() {
      worker?.stop();
      await queue.close();
      await nats.close();
    },
  };
}

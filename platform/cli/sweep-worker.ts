import { availableParallelism } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { firstValueFrom } from 'rxjs';
import type { ExitCode } from '../agent/agent.ts';
import { UsageError } from '../model/errors.ts';
import { connectNats, requireJetStream } from '../network/connect.ts';
import { watchOffers } from '../sweep/offers.ts';
import { QueueWorker } from '../sweep/queue-worker.ts';
import { ThreadPool } from '../sweep/thread-pool.ts';
import { counted } from '../text/format.ts';
import { addNatsFlags, natsAccess, type NatsFlags } from './nats-flags.ts';
import { interruption } from './interruption.ts';
import type { Verb, VerbContext } from './verb.ts';

export const MAX_JOBS = 256;

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It has to be a whole number from ${least} to ${most}.`);
  };

async function work(
  flags: NatsFlags & { jobs?: number },
  version: string,
  { product, streams }: VerbContext,
): Promise<ExitCode> {
  const access = natsAccess(flags);
  if (access === undefined) throw new UsageError('a worker needs --nats URL, the server that its sweeps use');
  const stopped = interruption();
  const nats = await connectNats(access, 'tickwire sweep-worker');
  await requireJetStream(nats);
  const pool = new ThreadPool(flags.jobs ?? availableParallelism());
  const worker = new QueueWorker(nats, pool, true);
  const tell = (line: string): void => streams.tell(line);
  tell(`waiting for sweeps on ${nats.place}, with ${counted(pool.lanes, 'thread')}`);
  try {
    const refusal = await Promise.race([
      watchOffers({ nats, version, providers: product.providers, plans: worker.plans, tell, stopped }),
      firstValueFrom(nats.refusals),
    ]);
    if (refusal) throw refusal;
  } finally {
    worker.stop();
    await nats.close();
    await pool.close();
  }
  tell(`stopped after ${counted(worker.done, 'run')}`);
  return 0;
}

export const sweepWorkerVerb: Verb = (program, context) => {
  addNatsFlags(
    program
      .command('sweep-worker')
      .description('do the runs of sweeps that use --nats, until SIGINT or SIGTERM')
      .option('--jobs <N>', 'how many runs to do at a time (default: one a core)', wholeNumber(1, MAX_JOBS)),
  ).action(async (flags: NatsFlags) => context.exitWith(await work(flags, program.version()!, context)));
};

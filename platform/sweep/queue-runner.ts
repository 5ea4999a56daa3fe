import type { Msg, Subscription } from 'nats';
import { requireJetStream } from '../network/connect.ts';
import {
  apiErrorOf,
  ensureStream,
  isPassing,
  patiently,
  plainError,
  SETUP_PATIENCE_MS,
  store,
} from '../network/jetstream.ts';
import { type Nats, objectIn } from '../network/nats.ts';
import type { Combination } from './grid.ts';
import type { Outcome, Plan, Runner } from './plan.ts';
import { type Job, type Offer, OFFERS_SUBJECT, QUEUE, type Report, SILENCE_MS, sweepSubject } from './queue.ts';

const MAX_QUEUED = 1000;
const CHECK_MS = 3000;
const NO_CONSUMER = 10_014;
/** What a killed sweep leaves on the server goes after this. */
const LEFTOVER_MS = 86_400_000;

interface Waiting {
  readonly job: Job;
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
}

function isOutcome(value: unknown): value is Outcome {
  const { error, value: amount, figures, notes } = (value ?? {}) as Record<string, unknown>;
  if (error !== undefined) return typeof error === 'string';
  return typeof amount === 'number' && figures instanceof Object && Array.isArray(notes);
}

/** Has a sweep's runs done by whichever workers take them from the queue. */
export class QueueRunner implements Runner {
  readonly lanes = MAX_QUEUED;
  private readonly waiting = new Map<number, Waiting>();
  private readonly subscriptions: Subscription[] = [];
  private count = 0;
  /** How many runs are on their way into the queue. */
  private storing = 0;
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly nats: Nats,
    private readonly id: string,
  ) {}

  static async open(nats: Nats, plan: Plan, version: string): Promise<QueueRunner> {
    const { gzipSync } = await import('node:zlib');
    const packedPlan = gzipSync(JSON.stringify(plan));
    if (packedPlan.length > nats.maxPayload) {
      throw nats.error(
        `the commands and their code take ${packedPlan.length} bytes, which is over the server's max_payload`,
      );
    }
    await requireJetStream(nats);
    const runner = new QueueRunner(nats, plan.id);
    await patiently(SETUP_PATIENCE_MS, () => runner.ensureQueue()).catch((error: unknown) => {
      throw plainError(nats, 'cannot make the work queue', error);
    });
    const offer = JSON.stringify({ id: plan.id, version } satisfies Offer);
    runner.subscriptions.push(
      nats.listen(sweepSubject(plan.id, 'outcome'), (message) => runner.hear(message)),
      nats.listen(sweepSubject(plan.id, 'plan'), (message) => message.respond(packedPlan)),
      nats.listen(OFFERS_SUBJECT, (message) => message.respond(offer)),
    );
    nats.refusals.subscribe((error) => runner.fail(error));
    runner.timer = setInterval(
      () => void runner.restoreLost().catch((error: unknown) => runner.failIfLasting(error)),
      CHECK_MS,
    );
    return runner;
  }

  run(_plan: Plan, combination: Combination): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      const job = { number: this.count++, combination };
      this.waiting.set(job.number, { job, resolve, reject });
      void this.enqueue(job);
    });
  }

  async close(): Promise<void> {
    const { nats, id } = this;
    clearInterval(this.timer);
    for (const subscription of this.subscriptions) subscription.unsubscribe();
    if (!nats.isConnected) return;
    await Promise.allSettled([
      nats.manager.consumers.delete(QUEUE.name, id),
      nats.manager.streams.purge(QUEUE.name, { filter: sweepSubject(id, 'runs') }),
    ]);
  }

  /** Gives how many of the sweep's runs are in the queue or with a worker. */
  private async ensureQueue(): Promise<number> {
    const { nats, id } = this;
    const { AckPolicy, nanos, RetentionPolicy } = nats.client;
    await ensureStream(nats, QUEUE, { retention: RetentionPolicy.Workqueue, max_age: nanos(LEFTOVER_MS) });
    const info = await nats.manager.consumers.info(QUEUE.name, id).catch((error: unknown) => {
      if (apiErrorOf(error) !== NO_CONSUMER) throw error;
      return nats.manager.consumers.add(QUEUE.name, {
        durable_name: id,
        filter_subject: sweepSubject(id, 'runs'),
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(SILENCE_MS),
        max_ack_pending: MAX_QUEUED,
        max_waiting: 2 * MAX_QUEUED,
        inactive_threshold: nanos(LEFTOVER_MS),
      });
    });
    return info.num_pending + info.num_ack_pending;
  }

  private async enqueue(job: Job): Promise<void> {
    this.storing++;
    await store(this.nats, sweepSubject(this.id, 'runs'), Buffer.from(JSON.stringify(job))).catch((error: unknown) =>
      this.failIfLasting(error),
    );
    this.storing--;
  }

  /** An outage can lose runs, on their way to the queue or from it. They are queued again once it has run dry. */
  private async restoreLost(): Promise<void> {
    const before = [...this.waiting.values()];
    if (this.storing > 0 || !this.nats.isConnected || (await this.ensureQueue()) > 0) return;
    for (const { job } of before) if (this.waiting.has(job.number)) void this.enqueue(job);
  }

  /** A run that was done twice counts once. */
  private hear(message: Msg): void {
    const { number, outcome } = (objectIn(message) ?? {}) as Partial<Report>;
    if (number === undefined || !isOutcome(outcome)) return;
    this.waiting.get(number)?.resolve(outcome);
    this.waiting.delete(number);
    message.respond('{}');
  }

  private failIfLasting(error: unknown): void {
    if (!isPassing(error)) this.fail(plainError(this.nats, 'cannot queue a run', error));
  }

  private fail(error: unknown): void {
    for (const { reject } of this.waiting.values()) reject(error);
    this.waiting.clear();
  }
}

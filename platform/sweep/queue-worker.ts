import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, JsMsg } from 'nats';
import { type Nats, objectIn } from '../network/nats.ts';
import type { Outcome, Plan, Runner } from './plan.ts';
import { ANSWER_TIMEOUT_MS, type Job, QUEUE, type Report, SILENCE_MS, sweepSubject } from './queue.ts';

const MAX_TRIES = 5;
/** The shortest wait for a message that the client allows. */
const PULL_MS = 1000;
const IDLE_MS = 100;

/** Takes the runs of some sweeps from the queue, and does them with a runner. */
export class QueueWorker {
  /** The sweeps to work for, oldest first. */
  readonly plans = new Map<string, Plan>();
  done = 0;
  private isStopped = false;
  private readonly held = new Set<JsMsg>();
  private readonly heartbeat = setInterval(() => this.held.forEach((message) => message.working()), SILENCE_MS / 5);

  /** `isApart`: it is not the sweep's own process, so its failures name its machine. */
  constructor(
    private readonly nats: Nats,
    private readonly runner: Runner,
    private readonly isApart: boolean,
  ) {
    for (let lane = 0; lane < runner.lanes; lane++) void this.work();
  }

  /** Hands its unfinished runs back. */
  stop(): void {
    this.isStopped = true;
    clearInterval(this.heartbeat);
    for (const message of this.held) if (this.nats.isConnected) message.nak();
  }

  private async work(): Promise<void> {
    while (!this.isStopped) {
      // In an outage, or when a sweep has ended, pulling fails. The sweep sees to it that no run is lost.
      for (const plan of this.plans.values()) await this.drain(plan).catch(() => {});
      await sleep(IDLE_MS);
    }
  }

  private async drain(plan: Plan): Promise<void> {
    const consumer: Consumer = await this.nats.connection.jetstream().consumers.get(QUEUE.name, plan.id);
    while (!this.isStopped && this.plans.has(plan.id)) {
      const message = await consumer.next({ expires: PULL_MS });
      if (message === null) return;
      if (this.isStopped) return message.nak();
      this.held.add(message);
      await this.serve(plan, message).finally(() => this.held.delete(message));
    }
  }

  private async serve(plan: Plan, message: JsMsg): Promise<void> {
    const { number, combination } = (objectIn(message) ?? {}) as Partial<Job>;
    if (number === undefined || combination === undefined) return message.term();
    let outcome: Outcome =
      message.info.deliveryCount > MAX_TRIES
        ? { error: `${MAX_TRIES} workers in a row ended while they were doing it` }
        : await this.runner.run(plan, combination);
    if (this.isStopped) return;
    if ('error' in outcome && this.isApart) outcome = { ...outcome, error: `${outcome.error} (on ${hostname()})` };
    const report: Report = { number, outcome };
    let answer;
    do answer = await this.nats.ask(sweepSubject(plan.id, 'outcome'), report, ANSWER_TIMEOUT_MS);
    while (answer === 'silence' && !this.isStopped && this.plans.has(plan.id) && !this.nats.connection.isClosed());
    message.ack();
    this.done++;
  }
}

import { inject, injectable } from 'inversify';
import { Committer } from '../journal/committer.ts';
import { Outbox } from '../kernel/outbox.ts';
import { Halt } from './halt.ts';
import type { Instance } from './instance.ts';

export interface EdgeFailure {
  readonly instance: Instance;
  readonly error: unknown;
}

/** Turns the edges of modules on and off. One module's changes happen one after the other. */
@injectable()
export class Edges {
  private toConnect: Instance[] = [];
  private readonly connected = new Set<Instance>();
  private readonly everStopped = new WeakSet<Instance>();
  private readonly changing = new Map<Instance, Promise<unknown>>();

  constructor(
    @inject(Outbox) private readonly outbox: Outbox,
    @inject(Committer) private readonly committer: Committer,
    @inject(Halt) private readonly halt: Halt,
  ) {}

  get hasPending(): boolean {
    return this.toConnect.length > 0;
  }

  /** The module has started. Its edge goes on at the next `connectPending`. */
  started(instance: Instance): void {
    if (instance.module.connect || instance.module.disconnect) this.toConnect.push(instance);
  }

  stopped(instance: Instance): void {
    this.toConnect = this.toConnect.filter((other) => other !== instance);
    this.everStopped.add(instance);
    this.outbox.effect(() => this.disconnect(instance));
  }

  async connectPending(): Promise<EdgeFailure[]> {
    const failures: EdgeFailure[] = [];
    for (let instance; (instance = this.toConnect.shift()) !== undefined;) {
      const next = instance;
      // The disconnect of an earlier stop is an effect, which may still wait for the disk.
      if (this.everStopped.has(next)) await this.committer.flushed();
      await this.change(next, async () => {
        if (!next.isRunning) return;
        await next.module.connect?.();
        this.connected.add(next);
      }).catch((error: unknown) => failures.push({ instance: next, error }));
    }
    return failures;
  }

  congestion(): Promise<void> | undefined {
    for (const { module } of this.connected) {
      const caughtUp = module.congestion?.();
      if (caughtUp !== undefined) return caughtUp;
    }
    return undefined;
  }

  async leave(): Promise<void> {
    const leaving = [...this.connected].map(async ({ module }) => module.leave?.());
    await Promise.all(leaving.map((left) => left.catch((error: unknown) => this.halt.abort(error))));
  }

  /** Turns off whatever is still on, and waits for it. */
  async close(): Promise<void> {
    await Promise.all(this.changing.values());
    for (const instance of this.connected) this.disconnect(instance);
    await Promise.all(this.changing.values());
  }

  private disconnect(instance: Instance): void {
    this.change(instance, async () => {
      if (this.connected.delete(instance)) await instance.module.disconnect?.();
    }).catch((error: unknown) => this.halt.abort(error));
  }

  private change(instance: Instance, step: () => Promise<void>): Promise<void> {
    const done = (this.changing.get(instance) ?? Promise.resolve()).then(step);
    const settled: Promise<unknown> = done
      .catch(() => {})
      .then(() => this.changing.get(instance) === settled && this.changing.delete(instance));
    this.changing.set(instance, settled);
    return done;
  }
}

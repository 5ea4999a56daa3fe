import { setTimeout as sleep } from 'node:timers/promises';
import type { AgentName } from './agent-name.ts';
import type { Nats } from './nats.ts';

const ASK_MS = 500;
/** How many questions in a row may go unanswered: 5 s of silence. */
const SILENT_ASKS = 10;
/** A leader whose connection is gone counts double, but it gets the time to dial again. */
const NOBODY_WEIGHT = 2;

/** A standby's view of the leader. It only says when to try a takeover: the journal decides who leads. */
export class Lease {
  private misses = 0;
  private isWatching = true;

  private constructor(
    private readonly nats: Nats,
    private readonly name: AgentName,
  ) {}

  /** With nobody there to begin with, the lease has lapsed at once. */
  static async watch(nats: Nats, name: AgentName): Promise<Lease> {
    const holder = await name.askHolder();
    if (typeof holder === 'object' && !holder.takesStandbys) throw name.taken(holder);
    const lease = new Lease(nats, name);
    if (holder === 'nobody') lease.misses = SILENT_ASKS;
    lease.keepAsking().catch(() => lease.renew());
    return lease;
  }

  /** It asks once more, since another standby may have taken over since the last question. */
  async hasLapsed(): Promise<boolean> {
    if (this.misses >= SILENT_ASKS && typeof (await this.name.askHolder(ASK_MS)) === 'object') this.renew();
    return this.misses >= SILENT_ASKS;
  }

  /** Somebody has shown to be alive. */
  renew(): void {
    this.misses = 0;
  }

  stop(): void {
    this.isWatching = false;
  }

  /** It counts questions, not seconds, so that a standby which was itself stopped or cut off blames nobody. */
  private async keepAsking(): Promise<void> {
    while (this.isWatching) {
      const [holder] = await Promise.all([this.name.askHolder(ASK_MS), sleep(ASK_MS)]);
      if (typeof holder === 'object' || !this.nats.isConnected) this.renew();
      else this.misses += holder === 'nobody' ? NOBODY_WEIGHT : 1;
    }
  }
}

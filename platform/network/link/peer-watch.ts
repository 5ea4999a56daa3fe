import { stopwatchMs } from '../../kernel/wall.ts';
import type { Nats } from '../nats.ts';
import { agentSubject, runSubject } from '../subjects.ts';
import type { Link } from './link.ts';
import type { FindAnswer } from './schema.ts';

const ASK_MS = 500;
const SILENT_MS = 1500;
const WARN_MS = 5000;
/** How many times in a row the server has to say that a peer is not connected, before it is given up. */
const ABSENCES = { forGood: 10_000 / ASK_MS, mayResume: 600_000 / ASK_MS };

/** Finds out what has become of the other side of a link, once that has fallen silent. */
export class PeerWatch {
  /** The server says that it is not connected. One that only hangs is waited for. */
  isAbsent = false;
  private heardMs = stopwatchMs();
  private askedMs = 0;
  private absences = 0;
  private hasWarned = false;

  constructor(
    private readonly nats: Nats,
    private readonly link: Link,
    private readonly giveUp: (reason: string) => void,
  ) {}

  heard(): void {
    if (this.hasWarned) this.link.context.warn(`${this.link.peer.agent} is back`);
    [this.heardMs, this.absences, this.isAbsent, this.hasWarned] = [stopwatchMs(), 0, false, false];
  }

  /** `isInDoubt` has it asked after at once. */
  tick(isInDoubt: boolean): void {
    const now = stopwatchMs();
    if (!this.nats.isConnected) return void ([this.heardMs, this.absences] = [now, 0]);
    if ((now - this.heardMs < SILENT_MS && !isInDoubt) || now - this.askedMs < ASK_MS) return;
    this.askedMs = now;
    this.ask().catch(() => {});
  }

  private async ask(): Promise<void> {
    const { nats, link } = this;
    const { run, agent, isJournaled } = link.peer;
    const answer = await nats.ask(runSubject(run), {}, ASK_MS);
    this.isAbsent = answer === 'nobody';
    this.absences = this.isAbsent ? this.absences + 1 : 0;
    if (typeof answer === 'object') return;
    if (!this.hasWarned && link.user !== undefined && stopwatchMs() - this.heardMs > WARN_MS) {
      this.hasWarned = true;
      link.context.warn(`${agent} ${this.isAbsent ? 'is gone' : 'does not answer'}; waiting for it`);
    }
    if (!this.isAbsent) return;
    const patience = !isJournaled ? ABSENCES.forGood : link.user?.carriesOrders ? Infinity : ABSENCES.mayResume;
    if (this.absences >= patience) return this.giveUp(`${agent} has not come back`);
    const successor = await nats.ask<Partial<FindAnswer>>(agentSubject(agent, 'find'), {}, ASK_MS);
    if (typeof successor === 'object' && (successor.peer?.run ?? run) !== run)
      this.giveUp(`${agent} has begun a new run`);
  }
}

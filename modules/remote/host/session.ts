import { Subscription } from 'rxjs';
import type { Instance } from '../../../platform/container/instance.ts';
import { describeError } from '../../../platform/model/errors.ts';
import type { Link, LinkUser } from '../../../platform/network/link/link.ts';
import type { Item } from '../../../platform/network/link/schema.ts';
import { grouped } from '../../../platform/text/format.ts';

/** Another agent's use of one of this agent's modules. */
export abstract class Session implements LinkUser {
  /** Ends with the session. */
  readonly subscription = new Subscription();
  /** How many messages the other agent was too slow for. */
  skipped = 0;

  constructor(
    readonly link: Link,
    readonly target: Instance,
  ) {}

  abstract onItem(item: Item): void;

  onEnd(): void {
    this.subscription.unsubscribe();
  }

  onError(error: unknown): void {
    this.close(describeError(error), true);
  }

  onTargetStopped(): void {
    this.close(`${this.target.urn} has stopped`);
  }

  close(reason: string, isFault = false): void {
    this.link.close(reason, isFault);
    this.onEnd();
  }

  describe(): string {
    const { link, target, skipped } = this;
    const lag = `${grouped(link.backlog)} behind${skipped > 0 ? `, ${grouped(skipped)} skipped` : ''}`;
    return `${target.name} to ${link.peer.agent}: ${lag}`;
  }
}

import type { Timer } from '../../platform/kernel/clock.ts';
import { MAX_CHAIN_LENGTH } from '../../platform/kernel/mailboxes.ts';
import { UserError } from '../../platform/model/errors.ts';
import { MAX_TIME } from '../../platform/model/json.ts';
import type { Time } from '../../platform/model/market.ts';
import { grouped } from '../../platform/text/format.ts';
import { checkTime } from '../../platform/trading/order-spec.ts';
import type { Session } from './session.ts';

export const MAX_PENDING_CALLBACKS = 1_000_000;

/** A strategy's callbacks, on the agent's clock. */
export class Callbacks {
  private pending = 0;
  /** How many were asked for with no wait, since the time last moved. */
  private immediate = { time: NaN, count: 0 };

  constructor(private readonly session: Session) {}

  after(delayMs: number, data: unknown): void {
    if (typeof delayMs !== 'number' || !(Math.abs(delayMs) < MAX_TIME / 2)) {
      throw new UserError(`a callback's delay must be a number of milliseconds, not ${String(delayMs)}`);
    }
    const { context } = this.session;
    this.schedule(context.now() + delayMs, data, (task) => context.after(Math.max(0, delayMs), task));
  }

  at(time: Time | Date, data: unknown): void {
    const due = checkTime("a callback's time", time);
    this.schedule(due, data, (task) => this.session.context.at(due, task));
  }

  /** The container cancels the timers themselves. */
  stop(): void {
    this.pending = 0;
  }

  private schedule(due: Time, data: unknown, start: (task: () => void) => Timer): void {
    const { session } = this;
    if (!session.permits('a callback')) return;
    if (this.pending >= MAX_PENDING_CALLBACKS)
      throw new UserError(`a strategy has at most ${grouped(MAX_PENDING_CALLBACKS)} callbacks pending`);
    const now = session.context.now();
    if (due <= now) this.countImmediate(now);
    this.pending++;
    start(() => {
      this.pending--;
      session.call('onCallback', (strategy) => strategy.onCallback(data));
    });
  }

  private countImmediate(now: Time): void {
    if (this.immediate.time !== now) this.immediate = { time: now, count: 0 };
    if (++this.immediate.count > MAX_CHAIN_LENGTH) {
      throw new UserError(`over ${grouped(MAX_CHAIN_LENGTH)} callbacks were asked for while no time passed`);
    }
  }
}

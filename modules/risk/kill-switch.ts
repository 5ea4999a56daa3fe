import type { ModuleContext } from '../../platform/container/module.ts';
import { Ids } from '../../platform/kernel/ids.ts';
import type { CancelReject, Order } from '../../platform/model/orders.ts';
import type { BrokerLine } from '../../platform/trading/broker-line.ts';
import type { Exposure } from './exposure.ts';

const RETRY_MS = 1000;

/** While it is thrown, it sees to it that nothing stays working behind the gate. */
export class KillSwitch {
  /** Why it is thrown, if it is. */
  cause: string | undefined;
  /** Its own unanswered cancel for each order, by order id. */
  private readonly requests = new Map<string, string>();

  constructor(
    private readonly context: ModuleContext,
    private readonly exposure: Exposure,
    private readonly line: () => BrokerLine,
  ) {}

  /** Gives how many orders it is cancelling. */
  throw(cause: string): number {
    this.cause ??= cause;
    for (const { order } of this.exposure.orders.values()) this.cancel(order);
    return this.exposure.orders.size;
  }

  release(): void {
    this.cause = undefined;
  }

  cancel({ orderId, symbol, side, source }: Order): void {
    const { context } = this;
    const requestId = context.service(Ids).next();
    this.requests.set(orderId, requestId);
    this.line().send({ type: 'orderCancel', time: context.now(), orderId, requestId, symbol, side, source });
  }

  /** A broker that is stopped, or whose line is down, refuses cancels, so they are sent again once it is back. */
  onCancelReject({ orderId, requestId }: CancelReject): void {
    const retry = (): void => {
      const passed = this.exposure.orders.get(orderId);
      const { instance, broker } = this.line();
      if (this.cause === undefined || passed === undefined || this.requests.get(orderId) !== requestId) return;
      if (instance.isRunning && broker.isAvailable) this.cancel(passed.order);
      else this.context.after(RETRY_MS, retry);
    };
    if (this.requests.get(orderId) === requestId) this.context.after(RETRY_MS, retry);
  }

  onEnded(orderId: string): void {
    this.requests.delete(orderId);
  }
}

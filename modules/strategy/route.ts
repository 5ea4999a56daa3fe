import type { Subscription } from 'rxjs';
import type { Instance } from '../../platform/container/instance.ts';
import type { ModuleContext } from '../../platform/container/module.ts';
import { Modules } from '../../platform/container/modules.ts';
import { type Inbox, Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { Account } from '../../platform/trading/account.ts';
import { BrokerLine, findBroker } from '../../platform/trading/broker-line.ts';

/** The module that a strategy's ORDERS names; undefined for a dry run. */
export function findDestination(orders: string | undefined, context: ModuleContext): Instance | undefined {
  if (orders === undefined || orders.toLowerCase() === 'false') return undefined;
  return findBroker(orders.toLowerCase() === 'true' ? onlyBroker(context.service(Modules)).urn : orders, context);
}

/** The gates that stand before a broker or, with none given, before any. */
export function gatesBefore(broker: Instance | undefined, modules: Modules): Instance[] {
  return modules.all.filter(({ module }) => {
    const behind = module.broker?.behind;
    return behind !== undefined && (broker === undefined || behind === broker.urn || behind === broker.name);
  });
}

function onlyBroker(modules: Modules): Instance {
  const brokers = modules.all.filter(({ type }) => type === 'broker');
  if (brokers.length === 1) return brokers[0];
  const found = brokers.length === 0 ? 'none' : brokers.map(({ urn }) => urn).join(' and ');
  throw new UserError(`ORDERS is true, which means the agent's only broker, but it has ${found}`);
}

/** A strategy's line to one broker. It outlasts the strategy's stop, for orders that stay working. */
export class Route extends BrokerLine {
  readonly account: Account;
  private readonly subscription: Subscription;

  constructor(instance: Instance, context: ModuleContext, onMessage: (message: Message, route: Route) => void) {
    super(instance, context);
    this.account = this.broker.accountOf(context.urn);
    const mailboxes = context.service(Mailboxes);
    const fromBroker: Inbox = { deliver: (message) => onMessage(message, this) };
    this.subscription = this.messages.subscribe((message) => mailboxes.post(fromBroker, message));
  }

  close(): void {
    this.subscription.unsubscribe();
  }
}

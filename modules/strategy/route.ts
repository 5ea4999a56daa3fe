import { merge, type Subscription } from 'rxjs';
import { Directory } from '../../platform/container/directory.ts';
import type { Instance } from '../../platform/container/instance.ts';
import type { ModuleContext } from '../../platform/container/module.ts';
import { Modules } from '../../platform/container/modules.ts';
import { type Inbox, Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { OrderRequest } from '../../platform/model/orders.ts';
import type { Account } from '../../platform/trading/account.ts';
import type { Broker } from '../../platform/trading/broker.ts';
import { OrderLedger, WorkingOrder } from '../../platform/trading/order-ledger.ts';

/** The module that a strategy's ORDERS names; undefined for a dry run. */
export function findDestination(orders: string | undefined, { service }: ModuleContext): Instance | undefined {
  if (orders === undefined || orders.toLowerCase() === 'false') return undefined;
  if (orders.toLowerCase() === 'true') return service(Directory).use(onlyBroker(service(Modules)).urn);
  const instance = service(Directory).use(orders, 'broker');
  if (instance.module.broker === undefined)
    throw new UserError(`${instance.urn} takes no orders; name a broker or a risk module`);
  return instance;
}

function onlyBroker(modules: Modules): Instance {
  const brokers = modules.all.filter(({ type }) => type === 'broker');
  if (brokers.length === 1) return brokers[0];
  const found = brokers.length === 0 ? 'none' : brokers.map(({ urn }) => urn).join(' and ');
  throw new UserError(`ORDERS is true, which means the agent's only broker, but it has ${found}`);
}

/** A strategy's line to one broker. It outlasts the strategy's stop, for orders that stay working. */
export class Route {
  readonly broker: Broker;
  readonly account: Account;
  private readonly mailboxes: Mailboxes;
  private readonly toBroker: Inbox;
  private readonly subscription: Subscription;

  constructor(
    readonly instance: Instance,
    context: ModuleContext,
    onMessage: (message: Message, route: Route) => void,
  ) {
    const modules = context.service(Modules);
    this.broker = instance.module.broker!;
    this.account = this.broker.accountOf(context.urn);
    this.mailboxes = context.service(Mailboxes);

    // A broker that has stopped cannot answer, and an order must never just vanish.
    const refusals = new OrderLedger(() => context.now());
    const reason = `${instance.urn} is not running`;
    this.toBroker = {
      deliver: (message) => {
        if (instance.isRunning) return modules.deliver(instance, message, context.urn);
        const request = message as OrderRequest;
        if (request.type !== 'order') return refusals.rejectRequest(request, reason);
        const refused = new WorkingOrder(request, this.account);
        refusals.enter(refused);
        refusals.end(refused, 'rejected', reason);
      },
    };
    const fromBroker: Inbox = { deliver: (message) => onMessage(message, this) };
    this.subscription = merge(this.broker.messages, refusals.messages).subscribe((message) =>
      this.mailboxes.post(fromBroker, message),
    );
  }

  send(request: OrderRequest): void {
    this.mailboxes.post(this.toBroker, request);
  }

  close(): void {
    this.subscription.unsubscribe();
  }
}

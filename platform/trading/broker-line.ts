import { merge, type Observable } from 'rxjs';
import { Directory } from '../container/directory.ts';
import type { Instance } from '../container/instance.ts';
import type { ModuleContext } from '../container/module.ts';
import { Modules } from '../container/modules.ts';
import { type Inbox, Mailboxes } from '../kernel/mailboxes.ts';
import { UserError } from '../model/errors.ts';
import { isOrderRequest, type Message } from '../model/messages.ts';
import type { Broker } from './broker.ts';
import { OrderLedger } from './order-ledger.ts';

/** The running broker or gate that a user means. */
export function findBroker(reference: string, context: ModuleContext): Instance {
  const instance = context.service(Directory).use(reference, 'broker');
  if (instance.module.broker === undefined)
    throw new UserError(`${instance.urn} takes no orders; name a broker or a risk module`);
  return instance;
}

/** The way from a strategy or a gate to a module that takes orders. Every request on it gets an answer. */
export class BrokerLine {
  readonly broker: Broker;
  /** The broker's messages, and the refusals of what was sent while it was not running. */
  readonly messages: Observable<Message>;
  private readonly mailboxes: Mailboxes;
  private readonly inbox: Inbox;

  constructor(
    readonly instance: Instance,
    context: ModuleContext,
  ) {
    const modules = context.service(Modules);
    const refusals = new OrderLedger(() => context.now());
    this.broker = instance.module.broker!;
    this.messages = merge(this.broker.messages, refusals.messages);
    this.mailboxes = context.service(Mailboxes);
    this.inbox = {
      deliver: (message) => {
        // Cancels pass a gate even when it is stopped.
        const skipsGate = message.type === 'orderCancel' && !instance.isRunning;
        const target = (skipsGate && modules.get(this.broker.behind ?? '')) || instance;
        if (target.isRunning) modules.deliver(target, message, context.urn);
        else if (isOrderRequest(message))
          refusals.refuse(message, this.broker.accountOf(message.source), `${target.urn} is not running`);
      },
    };
  }

  send(message: Message): void {
    this.mailboxes.post(this.inbox, message);
  }
}

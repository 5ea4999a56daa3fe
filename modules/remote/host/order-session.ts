import type { Instance } from '../../../platform/container/instance.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import type { Message } from '../../../platform/model/messages.ts';
import type { Link } from '../../../platform/network/link/link.ts';
import type { Held, Item } from '../../../platform/network/link/schema.ts';
import type { Holding } from '../../../platform/trading/holding.ts';
import { isReal } from './offer.ts';
import { RemoteOrders } from './remote-orders.ts';
import { Session } from './session.ts';

function heldOf({ symbol, quantity, averagePrice, settledPrice, scheme }: Holding): Held {
  const { stockLike, mult, leverage } = scheme;
  const linear = (at: (price: number) => number): [number, number] => [at(0), at(1) - at(0)];
  const margin = linear((price) => scheme.margin(price));
  const commission = linear((price) => scheme.commission(1, price));
  return { symbol, quantity, averagePrice, settledPrice, stockLike, mult, leverage, margin, commission };
}

/** Takes another agent's orders to a broker or a gate, and sends back the reports and the state of its accounts. */
export class OrderSession extends Session {
  readonly carriesOrders = true;
  /** A simulator's agent waits a little for those who trade on it, since they may be behind in the same feed. */
  readonly isBusy = true;
  private readonly orders: RemoteOrders;
  private readonly isReal: boolean;
  private readonly toldCash = new Map<string, number>();
  private toldAvailable: boolean | undefined;

  constructor(link: Link, target: Instance, context: ModuleContext) {
    super(link, target);
    this.orders = new RemoteOrders(target, link.peer, context);
    this.isReal = isReal(target, context.service);
    this.subscription.add(this.orders.messages.subscribe((message) => this.report(message)));
    // At once, so that a gate over there knows the positions before its first order.
    for (const source of this.orders.earlierSources()) this.tellAccount(source);
    this.tellNews();
  }

  /** Dividends, interest and settlements change the cash with no report. An agent that is behind is told later. */
  get hasNews(): boolean {
    if (this.link.backlog > 0) return false;
    for (const [source, { cash }] of this.orders.accounts) if (!Object.is(cash, this.toldCash.get(source))) return true;
    return this.isAvailable !== this.toldAvailable;
  }

  tellNews(): void {
    const { link, isAvailable } = this;
    if (isAvailable !== this.toldAvailable) link.send({ is: 'available', isAvailable, isReal: this.isReal });
    this.toldAvailable = isAvailable;
    for (const [source, { cash }] of this.orders.accounts)
      if (cash !== this.toldCash.get(source)) this.tellAccount(source);
  }

  onItem(item: Item): void {
    if (item.is === 'message') this.orders.send(item);
    else if (item.is === 'openAccount') this.tellAccount(item.source);
    else if (item.is === 'addCash') {
      this.orders.addCash(item.source, item.amount);
      this.tellAccount(item.source);
    }
  }

  /** The line stays, for the reports on working orders, and to refuse new ones with a reason. */
  override onTargetStopped(): void {}

  private get isAvailable(): boolean {
    return this.target.isRunning && this.target.module.broker!.isAvailable;
  }

  private report(told: Message): void {
    if (told.type === 'fixMessage') return this.link.send({ is: 'message', message: told });
    const message = this.orders.own(told);
    const account = message && this.orders.accounts.get(message.source);
    if (message === undefined || account === undefined) return;
    if (message.type !== 'executionReport') return this.link.send({ is: 'message', message });
    this.toldCash.set(message.source, message.cash);
    const held = message.lastQuantity > 0 ? heldOf(account.holding(message.symbol)) : undefined;
    this.link.send({ is: 'message', message, held });
  }

  private tellAccount(source: string): void {
    const { cash, deposits, fundShares, terms, holdings } = this.orders.accountOf(source);
    this.toldCash.set(source, cash);
    const [held, shortCash] = [[...holdings.values()].map(heldOf), terms.shortCash ?? true];
    this.link.send({ is: 'account', source, cash, deposits, fundShares, shortCash, held });
  }
}

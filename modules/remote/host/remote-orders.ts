import { merge, type Observable } from 'rxjs';
import type { Instance } from '../../../platform/container/instance.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Message } from '../../../platform/model/messages.ts';
import type { ItemOf, Peer } from '../../../platform/network/link/schema.ts';
import type { Account } from '../../../platform/trading/account.ts';
import { BrokerLine } from '../../../platform/trading/broker-line.ts';
import { OrderLedger } from '../../../platform/trading/order-ledger.ts';
import { isForBroker } from '../for-broker.ts';
import { orderRefusal } from './offer.ts';

const MAX_ACCOUNTS = 1000;

/**
 * Another agent's way to a broker. Here its strategies are `URN@AGENT`, so they have accounts of their own,
 * and can neither trade on those of others nor cancel their orders.
 */
export class RemoteOrders {
  /** The broker's messages, and the refusals of what did not reach it. */
  readonly messages: Observable<Message>;
  /** By the source as the other agent knows it. */
  readonly accounts = new Map<string, Account>();
  private readonly line: BrokerLine;
  private readonly refusals: OrderLedger;
  private readonly suffix: string;

  constructor(
    target: Instance,
    private readonly peer: Peer,
    private readonly context: ModuleContext,
  ) {
    this.suffix = `@${peer.agent}`;
    this.line = new BrokerLine(target, context);
    this.refusals = new OrderLedger(() => context.now());
    this.messages = merge(this.line.messages, this.refusals.messages);
  }

  accountOf(source: string): Account {
    const { accounts } = this;
    if (!accounts.has(source)) {
      if (accounts.size >= MAX_ACCOUNTS)
        throw new UserError(`an agent has at most ${MAX_ACCOUNTS} accounts at a broker`);
      accounts.set(source, this.line.broker.accountOf(source + this.suffix));
    }
    return accounts.get(source)!;
  }

  addCash(source: string, amount: number): void {
    const { broker } = this.line;
    const account = this.accountOf(source);
    if (broker.addCash) broker.addCash(source + this.suffix, amount);
    else account.addCash(amount);
  }

  /** Anything but a request or a raw FIX message is ignored, as the broker would. */
  send({ message, isLive }: ItemOf<'message'>): void {
    if (!isForBroker(message)) return;
    const { line, context } = this;
    const account = this.accountOf(message.source);
    const request = { ...message, source: message.source + this.suffix, time: isLive ? message.time : context.now() };
    // A gate that was put up later must not keep an agent from its working orders.
    const refusal =
      request.type === 'orderCancel' ? undefined : orderRefusal(line.instance, this.peer.isJournaled, context.service);
    if (refusal === undefined) line.send(request);
    else if (request.type === 'fixMessage') context.warn(refusal);
    else this.refusals.refuse(request, account, refusal);
  }

  /** The sources of the accounts that earlier runs of that agent have left. Asking a gate for one would put it under its limits. */
  earlierSources(): string[] {
    const { accounts, behind } = this.line.broker;
    const own = behind === undefined ? accounts.filter(({ name }) => name.endsWith(this.suffix)) : [];
    return own.slice(-MAX_ACCOUNTS / 2).map(({ name }) => name.slice(0, -this.suffix.length));
  }

  /** A message about one of that agent's strategies, with the source as it knows it. Undefined for any other. */
  own(message: Message): (Message & { readonly source: string }) | undefined {
    if (!('source' in message) || !message.source.endsWith(this.suffix)) return undefined;
    return { ...message, source: message.source.slice(0, -this.suffix.length) };
  }
}

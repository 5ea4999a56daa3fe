import type { Observable } from 'rxjs';
import type { Book } from '../../platform/book/book.ts';
import type { Side } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { Account } from '../../platform/trading/account.ts';
import type { BrokerLine } from '../../platform/trading/broker-line.ts';
import type { Broker } from '../../platform/trading/broker.ts';
import type { GuardedAccounts } from './guarded-accounts.ts';

/** What strategies read of a gate: the broker behind it. They can route to it only once it has started and has its line. */
export class GatedBroker implements Broker {
  line: BrokerLine | undefined;

  constructor(
    readonly messages: Observable<Message>,
    /** The broker as the gate's options name it. */
    private readonly reference: string,
    private readonly guarded: GuardedAccounts,
  ) {}

  get behind(): string {
    return this.line?.instance.urn ?? this.reference;
  }

  get isAvailable(): boolean {
    return this.line !== undefined && this.line.instance.isRunning && this.line.broker.isAvailable;
  }

  get accounts(): readonly Account[] {
    return this.line?.broker.accounts ?? [];
  }

  accountOf(source: string): Account {
    return this.guarded.add(this.line!.broker.accountOf(source));
  }

  addCash(source: string, amount: number): void {
    const { broker } = this.line!;
    if (broker.addCash) broker.addCash(source, amount);
    else broker.accountOf(source).addCash(amount);
  }

  simulatedBook(symbol: string): Book | undefined {
    return this.line?.broker.simulatedBook?.(symbol);
  }

  sizeAhead(orderId: string): number | undefined {
    return this.line?.broker.sizeAhead?.(orderId);
  }

  matchedVolume(symbol: string, side: Side): number {
    return this.line?.broker.matchedVolume?.(symbol, side) ?? 0;
  }
}

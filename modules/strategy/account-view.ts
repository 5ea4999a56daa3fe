import { Modules } from '../../platform/container/modules.ts';
import { exact } from '../../platform/model/decimal.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Time } from '../../platform/model/market.ts';
import type { ExecutionReport } from '../../platform/model/orders.ts';
import { Account } from '../../platform/trading/account.ts';
import type { Figures } from '../../platform/trading/figures.ts';
import { checkTime } from '../../platform/trading/order-spec.ts';
import type { Session } from './session.ts';

/** How much of a symbol is held; negative if it is short. */
export interface Position {
  readonly quantity: number;
  readonly averagePrice: number;
}

/** A strategy's account at its broker. In a dry run it is empty. */
export interface AccountView {
  readonly cash: number;
  /** Cash and positions, at the real last prices. */
  readonly value: number;
  /** The same at the simulated book's last prices. */
  readonly simulatedValue: number;
  readonly fundValue: number;
  readonly fundShares: number;
  /** A negative amount takes cash out. */
  addCash(amount: number): void;
  position(symbol: string): Position;
  /** Return, drawdown and the like, so far. */
  figures(): Figures;
}

/** One of the agent's brokers. */
export interface BrokerStatus {
  readonly urn: string;
  readonly name: string;
  /** Whether it takes orders now. */
  readonly loggedOn: boolean;
}

export class SessionAccount implements AccountView {
  /**
   * The report that the strategy is handling. The broker may have booked later fills already,
   * but the strategy is shown its position and cash as of this one.
   */
  reportAtHand: ExecutionReport | undefined;
  readonly #session: Session;
  readonly #dry: Account;

  constructor(session: Session) {
    this.#session = session;
    this.#dry = new Account(session.context.urn);
  }

  get current(): Account {
    return this.#session.orders.route?.account ?? this.#dry;
  }

  get cash(): number {
    return this.reportAtHand?.cash ?? this.current.cash;
  }

  get value(): number {
    return this.current.value;
  }

  get simulatedValue(): number {
    return this.current.simulatedValue;
  }

  get fundValue(): number {
    return this.current.fundValue;
  }

  get fundShares(): number {
    return exact(this.current.fundShares);
  }

  addCash(amount: number): void {
    if (!Number.isFinite(amount)) throw new UserError(`addCash takes a finite number, not ${String(amount)}`);
    const session = this.#session;
    if (!session.permits('addCash')) return;
    const { broker } = session.orders;
    if (broker?.addCash) broker.addCash(session.context.urn, amount);
    else this.current.addCash(amount);
  }

  position(symbol: string): Position {
    const report = this.reportAtHand;
    if (report?.symbol === symbol && report !== undefined)
      return { quantity: report.position, averagePrice: report.positionPrice };
    const holding = this.current.holdings.get(symbol);
    return { quantity: holding?.quantity ?? 0, averagePrice: exact(holding?.averagePrice ?? 0) };
  }

  figures(): Figures {
    return this.current.figures();
  }

  positionAsOf(time: Time | Date, symbol: string): number | undefined {
    const asOf = checkTime("getPositionAsOf's time", time);
    return this.#session.orders.route?.account.holding(symbol).quantityAsOf(asOf);
  }

  brokers(): BrokerStatus[] {
    return this.#session.context
      .service(Modules)
      .all.filter(({ module }) => module.broker !== undefined && module.broker.behind === undefined)
      .map(({ urn, name, isRunning, module }) => ({ urn, name, loggedOn: isRunning && module.broker!.isAvailable }));
  }
}

import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { Order, RoundTrip } from '../model/orders.ts';
import { type Figures, Performance } from './figures.ts';
import { Holding } from './holding.ts';
import { RoundTrips } from './round-trips.ts';
import { FREE_STOCK, type Scheme } from './scheme.ts';

export interface AccountTerms {
  readonly cash?: number;
  /** What a share of the fund is worth at the start. */
  readonly fundStartValue?: number;
  /** Returns are those of a fund share, so that added cash is no gain. On unless it is false. */
  readonly fundMode?: boolean;
  readonly shortCash?: boolean;
  readonly schemeFor?: (symbol: string) => Scheme;
  /** The last real price. While there is none, a position is valued at its last fill. */
  readonly priceOf?: (symbol: string) => number | undefined;
  /** The last price of the simulated book. */
  readonly simulatedPriceOf?: (symbol: string) => number | undefined;
}

/** Is told each time the broker has valued the account. `worth` is what returns are measured on, or NaN. */
export type MarkObserver = (account: Account, time: Time, value: number, worth: number) => void;

/** Cash and positions. Every broker keeps its accounts in this one way. */
export class Account {
  /** Not rounded, so that many small amounts add up rightly; read `cash`. */
  private balance = 0;
  readonly holdings = new Map<string, Holding>();
  /** The holdings that are not flat. */
  readonly held: Holding[] = [];
  readonly roundTrips = new RoundTrips();
  readonly counts = { orders: 0, fills: 0, rejections: 0 };
  readonly observers: MarkObserver[] = [];
  /** What was paid in: the first cash, and all that was added. */
  deposits: number;
  fundShares: number;
  private readonly performance: Performance;

  /** `name` is the URN of its strategy, or of the broker if strategies share it. */
  constructor(
    readonly name: string,
    readonly terms: AccountTerms = {},
  ) {
    this.balance = this.deposits = terms.cash ?? 0;
    this.fundShares = this.balance / (terms.fundStartValue ?? 100);
    this.performance = new Performance(terms.fundMode === false ? this.balance : (terms.fundStartValue ?? 100));
  }

  get cash(): number {
    return exact(this.balance);
  }

  get value(): number {
    return exact(this.valueAt(this.terms.priceOf));
  }

  /** The `worth` that it began with. */
  get firstWorth(): number {
    return this.performance.firstWorth;
  }

  get simulatedValue(): number {
    return exact(this.valueAt(this.terms.simulatedPriceOf ?? this.terms.priceOf));
  }

  get fundValue(): number {
    return this.fundShares === 0 ? (this.terms.fundStartValue ?? 100) : exact(this.value / this.fundShares);
  }

  holding(symbol: string): Holding {
    let holding = this.holdings.get(symbol);
    if (holding === undefined) {
      holding = new Holding(symbol, this.terms.schemeFor?.(symbol) ?? FREE_STOCK, this.terms.shortCash ?? true);
      this.holdings.set(symbol, holding);
    }
    return holding;
  }

  /** Books a fill of a positive `quantity`, and gives the round trips that it opened or closed. */
  fill(
    order: Pick<Order, 'source' | 'symbol' | 'side' | 'tradeId'>,
    quantity: number,
    price: number,
    commission: number,
    time: Time,
  ): readonly RoundTrip[] {
    const holding = this.holding(order.symbol);
    const signed = order.side === 'buy' ? quantity : -quantity;
    if (holding.quantity === 0) this.held.push(holding);
    this.balance += holding.fill(signed, price, time) - commission;
    if (holding.quantity === 0) this.held.splice(this.held.indexOf(holding), 1);
    this.counts.fills++;
    const roundTrips = this.roundTrips.fill(order, signed, price, commission, holding.scheme.mult, time);
    this.performance.trade(time, this.held.length > 0, roundTrips);
    return roundTrips;
  }

  /** Income or, if negative, an expense: a dividend, funding, interest, a future's settlement. */
  credit(amount: number): void {
    this.balance += amount;
  }

  /** Money paid in or taken out. It buys or sells shares of the fund, and is no profit. */
  addCash(amount: number, fundValue = this.fundValue): void {
    this.fundShares += amount / fundValue;
    this.balance += amount;
    this.deposits += amount;
  }

  /** Takes on values that were worked out elsewhere. A change in the number of shares counts as paid in or out. */
  restate(value: number, fundValue: number): void {
    this.addCash(value - this.fundShares * fundValue, fundValue);
    this.balance += value - this.valueAt(this.terms.priceOf);
  }

  /** For the broker to call when the value may have changed, so that figures and charts follow it. */
  mark(time: Time): void {
    const value = this.valueAt(this.terms.priceOf);
    const worth = this.worth(value);
    this.performance.mark(time, worth, value - this.deposits);
    for (let index = 0; index < this.observers.length; index++) this.observers[index](this, time, value, worth);
  }

  figures(): Figures {
    const value = this.valueAt(this.terms.priceOf);
    return this.performance.figures(this.worth(value), value - this.deposits);
  }

  private worth(value: number): number {
    if (this.terms.fundMode === false) return this.terms.cash ? value : NaN;
    return this.fundShares > 0 ? value / this.fundShares : NaN;
  }

  private valueAt(priceOf: AccountTerms['priceOf']): number {
    let value = this.balance;
    for (let index = 0; index < this.held.length; index++) {
      const holding = this.held[index];
      value += holding.value(priceOf?.(holding.symbol) ?? holding.lastFillPrice);
    }
    return value;
  }
}

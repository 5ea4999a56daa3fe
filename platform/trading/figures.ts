import { exact } from '../model/decimal.ts';
import type { Time } from '../model/market.ts';
import type { RoundTrip } from '../model/orders.ts';
import { DailyReturns, Drawdown } from './equity-curve.ts';

const DAY_MS = 86_400_000;
const YEAR_MS = 365.25 * DAY_MS;
/** A yearly rate that is blown up from less than this says nothing. */
const SHORTEST_TO_ANNUALIZE_MS = 28 * DAY_MS;

/** How an account has done. Rates are fractions: 0.05 is 5%. A figure that does not exist is undefined. */
export interface Figures {
  /** The value less all that was paid in. */
  readonly profit: number;
  readonly totalReturn: number | undefined;
  /** The compound rate a year. */
  readonly yearlyReturn: number | undefined;
  /** Of the daily returns, for a year, with no risk-free rate. */
  readonly sharpe: number | undefined;
  /** The deepest fall from a peak, as a fraction of that peak. */
  readonly maxDrawdown: number | undefined;
  /** The deepest fall from a peak, in money. */
  readonly maxDrawdownAmount: number;
  /** From the peak of the deepest fall until it was made good, or until now. */
  readonly maxDrawdownMs: number;
  /** How many have closed. */
  readonly roundTrips: number;
  readonly won: number;
  readonly lost: number;
  /** What the won round trips made, over what the lost ones cost. */
  readonly profitFactor: number | undefined;
  /** The share of the time in which a position was held. */
  readonly exposure: number | undefined;
}

const ifFinite = (value: number): number | undefined => (Number.isFinite(value) ? exact(value) : undefined);

/**
 * Keeps an account's figures as it goes, in constant time and space.
 * `worth` is what returns are measured on, the account's value or a fund share's; it is NaN while nothing is paid in.
 */
export class Performance {
  private firstTime: Time = Infinity;
  private lastTime: Time = -Infinity;
  private readonly days: DailyReturns;
  private readonly fall: Drawdown;
  private readonly fallInMoney = new Drawdown(0);
  private exposedMs = 0;
  private exposedSince: Time | undefined;
  private readonly trips = { roundTrips: 0, won: 0, lost: 0 };
  private gains = 0;
  private losses = 0;

  constructor(readonly firstWorth: number) {
    this.days = new DailyReturns(firstWorth);
    this.fall = new Drawdown(firstWorth);
  }

  mark(time: Time, worth: number, profit: number): void {
    this.pass(time);
    this.fallInMoney.add(time, profit, 1);
    if (Number.isNaN(worth)) return;
    this.fall.add(time, worth, this.fall.peak);
    if (time > this.firstTime) this.days.add(Math.floor(time / DAY_MS), worth);
  }

  /** After each fill. */
  trade(time: Time, holdsAny: boolean, roundTrips: readonly RoundTrip[]): void {
    this.pass(time);
    this.exposedMs += time - (this.exposedSince ?? time);
    this.exposedSince = holdsAny ? time : undefined;
    for (const { status, netPnl } of roundTrips) {
      if (status !== 'closed') continue;
      this.trips.roundTrips++;
      if (netPnl !== 0) this.trips[netPnl > 0 ? 'won' : 'lost']++;
      if (netPnl > 0) this.gains += netPnl;
      else this.losses -= netPnl;
    }
  }

  figures(worth: number, profit: number): Figures {
    const { lastTime } = this;
    const spanMs = Math.max(0, lastTime - this.firstTime);
    const growth = this.firstWorth > 0 ? worth / this.firstWorth : NaN;
    const hasReturns = Number.isFinite(growth);
    return {
      profit: exact(profit),
      totalReturn: ifFinite(growth - 1),
      yearlyReturn:
        spanMs >= SHORTEST_TO_ANNUALIZE_MS && growth >= 0 ? ifFinite(growth ** (YEAR_MS / spanMs) - 1) : undefined,
      sharpe: ifFinite(this.days.sharpe(spanMs / YEAR_MS)),
      maxDrawdown: hasReturns ? exact(this.fall.deepest) : undefined,
      maxDrawdownAmount: exact(this.fallInMoney.deepest),
      maxDrawdownMs: (hasReturns ? this.fall : this.fallInMoney).lengthMs(lastTime),
      ...this.trips,
      profitFactor: ifFinite(this.gains / this.losses),
      exposure: ifFinite((this.exposedMs + (lastTime - (this.exposedSince ?? lastTime))) / spanMs),
    };
  }

  private pass(time: Time): void {
    if (time < this.firstTime) this.firstTime = time;
    this.lastTime = time;
  }
}

import type { ModuleContext } from '../../../platform/container/module.ts';
import type { Timer } from '../../../platform/kernel/clock.ts';
import { DAY_MS } from '../../../platform/files/zones.ts';
import type { FeedWatch } from '../../../platform/market/feed-watch.ts';
import type { Dividend, Funding, Time } from '../../../platform/model/market.ts';
import { Window } from '../../../platform/model/window.ts';
import { grouped } from '../../../platform/text/format.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Holding } from '../../../platform/trading/holding.ts';

/** How many dividends are remembered, at least, so that one which is announced again is paid once. */
const DIVIDENDS_KEPT = 10_000;
/** A feed may announce the next funding this long before the one at hand is due. Any earlier, it has moved that one. */
const FUNDING_ROLL_MS = 60_000;

const YEAR_DAYS = 365;

type Kind = 'dividends' | 'funding' | 'interest';

interface Due {
  readonly time: Time;
  readonly pay: () => void;
  timer?: Timer;
}

interface NextFunding {
  readonly time: Time;
  /** The latest announcement holds the rate that is paid. */
  event: Funding;
  due?: Due;
}

/** What holding a position brings in or costs. */
export class Payments {
  private readonly totals = new Map<Account, Partial<Record<Kind, number>>>();
  private readonly dividends = new Window<string, true>(DIVIDENDS_KEPT);
  private readonly fundings = new Map<string, NextFunding>();
  /** The holdings that will be looked at when their day ends. */
  private readonly overnight = new Set<Holding>();
  private readonly pending = new Set<Due>();
  private hasWarned = false;

  constructor(
    private readonly context: ModuleContext,
    private readonly watch: FeedWatch,
    private readonly accounts: readonly Account[],
  ) {}

  /** Timers end when a module stops, but what was owed still is. */
  resume(): void {
    for (const due of this.pending) this.arm(due);
  }

  /** From here on, each midnight charges the position's interest and settles a future. */
  onFill(account: Account, symbol: string): void {
    const holding = account.holding(symbol);
    const { interest, interestLong, stockLike } = holding.scheme;
    if ((interest === 0 && stockLike) || holding.quantity === 0 || this.overnight.has(holding)) return;
    this.overnight.add(holding);
    const midnight = this.watch.endOfDay(symbol, this.context.now());
    this.whenDue(midnight, () => {
      const { quantity, averagePrice, lastFillPrice } = holding;
      // More than one if the agent was down.
      const days = 1 + Math.floor((this.context.now() - midnight) / DAY_MS);
      const cost = quantity < 0 || interestLong ? (days * interest * Math.abs(quantity) * averagePrice) / YEAR_DAYS : 0;
      if (cost > 0) this.pay(account, 'interest', symbol, -cost);
      account.credit(holding.settle(this.watch.lastPrice(symbol) ?? lastFillPrice));
      this.overnight.delete(holding);
      this.onFill(account, symbol);
    });
  }

  onDividend({ symbol, amount, time, exTime = time }: Dividend): void {
    const key = `${exTime} ${amount} ${symbol}`;
    if (this.dividends.get(key)) return;
    this.dividends.set(key, true);
    this.whenDue(exTime, () => this.payHolders('dividends', symbol, exTime, () => amount));
  }

  onFunding(event: Funding): void {
    const { symbol, fundingTime: time } = event;
    if (time === undefined) {
      if (!this.hasWarned) this.context.warn(`a funding rate of ${symbol} has no fundingTime, so it is not paid`);
      this.hasWarned = true;
      return;
    }
    const last = this.fundings.get(symbol);
    if (last?.time === time) return void (last.event = event);
    const now = this.context.now();
    if (last !== undefined && last.time > now + FUNDING_ROLL_MS) {
      last.due!.timer!.cancel();
      this.pending.delete(last.due!);
    } else if (last !== undefined && time < last.time) return;
    const next: NextFunding = { time, event };
    this.fundings.set(symbol, next);
    next.due = this.whenDue(time, () => {
      const { rate, markPrice = this.watch.lastPrice(symbol) } = next.event;
      this.payHolders('funding', symbol, time, ({ lastFillPrice }) => -rate * (markPrice ?? lastFillPrice));
    });
  }

  /** An account's line in the closing summary, if anything was paid. */
  summaryOf(account: Account): string[] {
    const paid = Object.entries(this.totals.get(account) ?? {});
    return paid.length === 0 ? [] : [`  ${paid.map(([kind, total]) => `${kind} ${grouped(total, 2)}`).join('; ')}`];
  }

  private whenDue(time: Time, pay: () => void): Due {
    const due = { time, pay };
    if (time > this.context.now()) this.arm(due);
    else pay();
    return due;
  }

  private arm(due: Due): void {
    this.pending.add(due);
    due.timer = this.context.at(due.time, () => {
      this.pending.delete(due);
      due.pay();
    });
  }

  private payHolders(kind: Kind, symbol: string, heldAt: Time, perUnit: (holding: Holding) => number): void {
    for (const account of this.accounts) {
      const holding = account.holdings.get(symbol);
      const held = holding?.quantityAsOf(heldAt) ?? 0;
      if (held !== 0) this.pay(account, kind, symbol, held * perUnit(holding!) * holding!.scheme.mult);
    }
  }

  private pay(account: Account, kind: Kind, symbol: string, amount: number): void {
    const totals = this.totals.get(account) ?? {};
    this.totals.set(account, { ...totals, [kind]: (totals[kind] ?? 0) + amount });
    account.credit(amount);
    account.roundTrips.charge(symbol, -amount);
    account.mark(this.context.now());
  }
}

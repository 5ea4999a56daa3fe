import type { ModuleContext } from '../../../platform/container/module.ts';
import type { Timer } from '../../../platform/kernel/clock.ts';
import type { FeedWatch } from '../../../platform/market/feed-watch.ts';
import type { Dividend, Funding, Time, Trade } from '../../../platform/model/market.ts';
import { Window } from '../../../platform/model/window.ts';
import { grouped } from '../../../platform/text/format.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Holding } from '../../../platform/trading/holding.ts';

/** How many dividends are remembered, at least, so that one which is announced again is paid once. */
const DIVIDENDS_KEPT = 10_000;
/** A feed may announce the next funding this long before the one at hand is due. Any earlier, it has moved that one. */
const FUNDING_ROLL_MS = 60_000;

type Kind = 'dividends' | 'funding' | 'interest';

interface DueFunding {
  readonly time: Time;
  /** The latest announcement holds the rate that is paid. */
  event: Funding;
  timer?: Timer;
}

/** What holding a position brings in or costs, and its value as prices move. */
export class Payments {
  private readonly totals = new Map<Account, Partial<Record<Kind, number>>>();
  private readonly dividends = new Window<string, true>(DIVIDENDS_KEPT);
  private readonly fundings = new Map<string, DueFunding>();
  private hasWarned = false;

  constructor(
    private readonly context: ModuleContext,
    private readonly watch: FeedWatch,
    private readonly accounts: readonly Account[],
  ) {}

  onTrade({ time }: Trade): void {
    const { accounts } = this;
    for (let index = 0; index < accounts.length; index++) accounts[index].mark(time);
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
    if (last !== undefined && last.time > now + FUNDING_ROLL_MS) last.timer?.cancel();
    else if (last !== undefined && time < last.time) return;
    const due: DueFunding = { time, event };
    this.fundings.set(symbol, due);
    due.timer = this.whenDue(time, () => {
      const { rate, markPrice = this.watch.lastPrice(symbol) } = due.event;
      this.payHolders('funding', symbol, time, ({ lastFillPrice }) => -rate * (markPrice ?? lastFillPrice));
    });
  }

  /** An account's line in the closing summary, if anything was paid. */
  summaryOf(account: Account): string[] {
    const paid = Object.entries(this.totals.get(account) ?? {});
    return paid.length === 0 ? [] : [`  ${paid.map(([kind, total]) => `${kind} ${grouped(total, 2)}`).join('; ')}`];
  }

  private whenDue(time: Time, pay: () => void): Timer | undefined {
    if (time > this.context.now()) return this.context.at(time, pay);
    pay();
    return undefined;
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

import { exact } from '../../../platform/model/decimal.ts';
import type { Time } from '../../../platform/model/market.ts';
import type { ExecutionReport } from '../../../platform/model/orders.ts';
import type { Held, ItemOf } from '../../../platform/network/link/schema.ts';
import { Account, type AccountTerms } from '../../../platform/trading/account.ts';
import { FREE_STOCK } from '../../../platform/trading/scheme.ts';

/** A copy of an account that a broker in another agent keeps. What the broker says of it goes before what follows from the fills. */
export class MirroredAccount {
  readonly account: Account;
  private readonly terms: AccountTerms;

  constructor(source: string, priceOf: AccountTerms['priceOf']) {
    // Each symbol has a scheme of its own, to be filled in when the broker tells it.
    this.terms = { priceOf, schemeFor: () => ({ ...FREE_STOCK }) };
    this.account = new Account(source, this.terms);
  }

  restate({ cash, deposits, fundShares, shortCash, held }: ItemOf<'account'>, now: Time): void {
    const { account } = this;
    Object.assign(this.terms, { shortCash });
    const flat = account.held
      .filter(({ symbol }) => !held.some((told) => told.symbol === symbol))
      .map(({ symbol, lastFillPrice }) => ({ symbol, quantity: 0, averagePrice: lastFillPrice, settledPrice: 0 }));
    for (const told of held) this.takeScheme(told);
    for (const told of [...held, ...flat]) this.takePosition(told, now);
    Object.assign(account, { deposits, fundShares });
    account.credit(cash - account.cash);
    account.mark(now);
  }

  book(report: ExecutionReport, held: Held | undefined, now: Time): void {
    const { account } = this;
    if (report.status === 'rejected') account.counts.rejections++;
    if (held !== undefined && report.lastQuantity > 0) {
      this.takeScheme(held);
      account.fill(report, report.lastQuantity, report.lastPrice, report.commission, now);
      this.takePosition(held, now);
    }
    account.credit(report.cash - account.cash);
    if (report.lastQuantity > 0) account.mark(now);
  }

  private takeScheme({ symbol, stockLike, mult, leverage, margin, commission }: Held): void {
    Object.assign(this.account.holding(symbol).scheme, {
      stockLike,
      mult,
      leverage,
      margin: (price: number) => margin[0] + margin[1] * price,
      commission: (quantity: number, price: number) => quantity * (commission[0] + commission[1] * price),
    });
  }

  /** What an earlier run or a strategy that shares the account has traded is booked as one fill, and not counted. */
  private takePosition(told: Pick<Held, 'symbol' | 'quantity' | 'averagePrice' | 'settledPrice'>, now: Time): void {
    const { account } = this;
    const { symbol, quantity, averagePrice, settledPrice } = told;
    const holding = account.holding(symbol);
    const more = exact(quantity - holding.quantity);
    if (more !== 0) {
      account.fill(
        { source: account.name, symbol, side: more > 0 ? 'buy' : 'sell' },
        Math.abs(more),
        averagePrice,
        0,
        now,
      );
      account.counts.fills--;
    }
    if (quantity !== 0) Object.assign(holding, { averagePrice, settledPrice });
  }
}

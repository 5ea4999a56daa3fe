import type { Account } from '../../../platform/trading/account.ts';
import type { HistoryFormat } from './history-columns.ts';
import type { HistoryRow } from './history-file.ts';
import type { Listing } from './listing.ts';

export const ORDER_HISTORY: HistoryFormat = {
  columns: 'a time, a quantity that is negative for a sale and not 0, a price, and perhaps a symbol',
  names: [/^(quantity|qty|size|shares|units|menge|anzahl|stuck)$/, /^(fill|trade|avg|average)?(price|preis|kurs)$/],
  accepts: (quantity, price) => Math.abs(quantity) >= 1e-8 && Math.max(Math.abs(quantity), Math.abs(price)) <= 1e15,
};

export const FUND_HISTORY: HistoryFormat = {
  columns: "a time, a share's value and the net asset value, both above 0",
  names: [/^(share|unit|fund)(value|price)$|pershare$/, /^(nav|netassets?|netassetvalue|(total|portfolio)?value)$/],
  accepts: (share, assets) => share > 0 && assets > 0,
};

function isDue({ time, isLocal }: HistoryRow, listing: Listing): boolean {
  const now = listing.fresh!.time;
  return time <= (isLocal ? listing.local(now) : now);
}

/** Trades that were made elsewhere. Each is booked on its symbol's first bar at or after its time. */
export class OrderHistory {
  /** Newest first, by symbol; '' stands for the symbol of the first bar. */
  private readonly waiting = new Map<string, HistoryRow[]>();
  private hasBegun = false;

  constructor(private readonly rows: readonly HistoryRow[]) {}

  /** How many rows no bar has reached. */
  get left(): number {
    return this.hasBegun ? [...this.waiting.values()].flat().length : this.rows.length;
  }

  /** The next row that the listing's fresh bar has reached. */
  take(listing: Listing): HistoryRow | undefined {
    const { symbol } = listing.holding;
    if (!this.hasBegun) this.begin(symbol);
    const rows = this.waiting.get(symbol);
    return rows?.length && isDue(rows.at(-1)!, listing) ? rows.pop() : undefined;
  }

  private begin(firstSymbol: string): void {
    this.hasBegun = true;
    for (const row of this.rows.toReversed()) {
      const symbol = row.symbol || firstSymbol;
      if (!this.waiting.get(symbol)?.push(row)) this.waiting.set(symbol, [row]);
    }
  }
}

/** The values of a fund that was run elsewhere. They stand in for the account's own. */
export class FundHistory {
  private index = 0;

  constructor(readonly rows: readonly HistoryRow[]) {}

  apply(account: Account, listing: Listing): void {
    const { rows } = this;
    while (this.index + 1 < rows.length && isDue(rows[this.index + 1], listing)) this.index++;
    const [fundValue, value] = rows[this.index].numbers;
    account.restate(value, fundValue);
  }
}

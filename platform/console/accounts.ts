import type { Modules } from '../container/modules.ts';
import { type Layout, type Table, tableOf } from '../pages/table.ts';
import { accountName, keeperOfAccounts } from '../pages/watch.ts';
import type { Account } from '../trading/account.ts';
import type { Holding } from '../trading/holding.ts';
import { MAX_ROWS } from './order-board.ts';

export const MAX_POSITIONS_SHOWN = 1000;

export interface KeptAccount {
  readonly account: Account;
  /** The broker's name. */
  readonly broker: string;
}

interface Position extends KeptAccount {
  readonly holding: Holding;
}

export function accountsOf(modules: Modules): KeptAccount[] {
  return modules.all.flatMap((instance) =>
    (keeperOfAccounts(instance)?.accounts ?? []).map((account) => ({ account, broker: instance.name })),
  );
}

const lastPrice = ({ account, holding }: Position): number =>
  account.terms.priceOf?.(holding.symbol) ?? holding.lastFillPrice;

function openProfit(position: Position): number {
  const { quantity, averagePrice, scheme } = position.holding;
  return quantity * (lastPrice(position) - averagePrice) * scheme.mult;
}

const ACCOUNTS: Layout<KeptAccount> = [
  ['Account', 'text', ({ account, broker }) => accountName(account, broker)],
  ['Cash', 'money', ({ account }) => account.cash],
  ['Value', 'money', ({ account }) => account.value],
  ['Profit', 'gain', ({ account }) => account.value - account.deposits],
];
const POSITIONS: Layout<Position> = [
  ['Symbol', 'text', ({ holding }) => holding.symbol],
  ['Quantity', 'number', ({ holding }) => holding.quantity],
  ['Average', 'average', ({ holding }) => holding.averagePrice],
  ['Last', 'number', lastPrice],
  ['Open profit', 'gain', openProfit],
  ['Account', 'text', ({ account, broker }) => accountName(account, broker)],
];

export function accountTables(modules: Modules): { accounts: Table; positions: Table } {
  const accounts = accountsOf(modules);
  const positions = accounts.flatMap((kept) => kept.account.held.map((holding) => ({ ...kept, holding })));
  return {
    accounts: tableOf(ACCOUNTS, accounts.slice(0, MAX_ROWS), accounts.length),
    positions: tableOf(POSITIONS, positions.slice(0, MAX_POSITIONS_SHOWN), positions.length),
  };
}

import { counted, grouped } from '../text/format.ts';
import type { Account } from './account.ts';

const MAX_POSITIONS_SHOWN = 10;

/** An account's lines in the closing summary. */
export function summarizeAccount(account: Account): string[] {
  const { orders, fills, rejections } = account.counts;
  const open = [...account.holdings.values()].filter(({ quantity }) => quantity !== 0);
  const shown = open.slice(0, MAX_POSITIONS_SHOWN).map(({ symbol, quantity }) => `${grouped(quantity)} ${symbol}`);
  if (open.length > shown.length) shown.push(`${open.length - shown.length} more`);
  return [
    `account ${account.name.split(':').at(-1)}: ${counted(orders, 'order')}, ${counted(fills, 'fill')}, ${counted(rejections, 'rejection')}`,
    `  position ${shown.join(', ') || 'flat'}; cash ${grouped(account.cash, 2)}; value ${grouped(account.value, 2)}`,
  ];
}

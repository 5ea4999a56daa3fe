import { counted, grouped } from '../text/format.ts';
import { describeFigures } from '../trading/account-summary.ts';
import type { Account } from '../trading/account.ts';
import type { Figure } from './data.ts';

/** An account's figures, in the words of the closing summary. */
export function figuresOf(account: Account): Figure[] {
  const { counts, value, cash, deposits } = account;
  const figures = account.figures();
  const described = describeFigures(figures)
    .flat()
    .map(([label, words]): Figure => {
      // The number comes first, and what follows it explains it.
      const [text, ...note] = words.split(' ');
      return {
        label: label[0].toUpperCase() + label.slice(1),
        text,
        note: note.join(' ').replace(/[()]/g, '') || undefined,
        sign: /^profit$|return$/.test(label) && text !== 'n/a' ? Math.sign(figures.profit) : undefined,
      };
    });
  return [
    { label: 'Value', text: grouped(value, 2), note: `${grouped(deposits, 2)} paid in` },
    ...described,
    { label: 'Cash', text: grouped(cash, 2) },
    { label: 'Open positions', text: grouped(account.held.length) },
    { label: 'Fills', text: grouped(counts.fills), note: `from ${counted(counts.orders, 'order')}` },
  ];
}

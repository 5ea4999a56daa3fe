import { counted, grouped } from '../text/format.ts';
import type { Account } from './account.ts';
import type { Figures } from './figures.ts';

const MAX_POSITIONS_SHOWN = 10;
const SPANS = [
  [86_400_000, 'day'],
  [3_600_000, 'hour'],
  [60_000, 'minute'],
] as const;

const fixed = (value: number | undefined): string => (value === undefined ? 'n/a' : grouped(value, 2));
const percent = (rate: number | undefined): string => (rate === undefined ? 'n/a' : `${fixed(rate * 100)}%`);

function span(ms: number): string {
  const [unitMs, unit] = SPANS.find(([length]) => ms >= 2 * length) ?? [1000, 'second'];
  return counted(Math.round(ms / unitMs), unit);
}

/** Each figure's label and text, in rows of those that belong together. */
export function describeFigures(figures: Figures): [label: string, text: string][][] {
  const { maxDrawdown, maxDrawdownAmount, maxDrawdownMs, roundTrips, won, lost } = figures;
  const fall = maxDrawdown === undefined ? fixed(maxDrawdownAmount) : percent(maxDrawdown);
  return [
    [
      ['profit', fixed(figures.profit)],
      ['return', percent(figures.totalReturn)],
      ['yearly return', percent(figures.yearlyReturn)],
      ['Sharpe', fixed(figures.sharpe)],
    ],
    [
      ['max drawdown', maxDrawdownMs > 0 ? `${fall} over ${span(maxDrawdownMs)}` : fall],
      ['exposure', percent(figures.exposure)],
    ],
    [
      ['round trips', `${grouped(roundTrips)} (${grouped(won)} won, ${grouped(lost)} lost)`],
      ['profit factor', fixed(figures.profitFactor)],
    ],
  ];
}

/** An account's lines in the closing summary. */
export function summarizeAccount(account: Account): string[] {
  const { held, counts } = account;
  const shown = held.slice(0, MAX_POSITIONS_SHOWN).map(({ symbol, quantity }) => `${grouped(quantity)} ${symbol}`);
  if (held.length > shown.length) shown.push(`${held.length - shown.length} more`);
  const figures = counts.fills === 0 && account.value === account.deposits ? [] : describeFigures(account.figures());
  return [
    `account ${account.name.split(':').at(-1)}: ${counted(counts.orders, 'order')}, ${counted(counts.fills, 'fill')}, ${counted(counts.rejections, 'rejection')}`,
    `  position ${shown.join(', ') || 'flat'}; cash ${fixed(account.cash)}; value ${fixed(account.value)}`,
    ...figures.map((row) => `  ${row.map((figure) => figure.join(' ')).join('; ')}`),
  ];
}

import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

/** Day N of January 2024 opens and closes at 100 + N until the 10th, and then falls by 1 a day. */
const PRICES = Array.from({ length: 20 }, (_, index) => {
  const price = 110 - Math.abs(index + 1 - 10);
  return `2024-01-${String(index + 1).padStart(2, '0')},${price},${price},${price},${price},1000\n`;
});

/** Buys `size` on its first bar, after it has run `mischief`, which sees `size`. */
const holder = (mischief: string) =>
  strategyFile(`hasBought = false;
onStart() { this.requestMarketData('X', 'feed'); }
onBar() {
  if (this.hasBought) return;
  this.hasBought = true;
  const size = Number(this.getParameter('size'));
  ${mischief}
  show('bought');
  this.buy({ symbol: 'X', quantity: size });
}`);

/** A back-test whose final value, with `TO=2024-01-10`, is CASH + 8 × SIZE. */
export function desk(mischief = '', moreCommands = '') {
  return tempFolder({
    'X.csv': `Date,Open,High,Low,Close,Volume\n${PRICES.join('')}`,
    'it.ts': holder(mischief),
    'run.txt':
      started('mdata:bars:feed', 'file=${DATA:-X.csv},from=${FROM:-},to=${TO:-2024-01-10}') +
      started('broker:bars:sim', 'cash=${CASH:-10000}') +
      startedStrategy('it', { parameters: 'size=${SIZE}:label=${LABEL:-}', orders: '${ORDERS:-true}' }) +
      moreCommands,
  });
}

export const valuesOf = (results: { variables: Record<string, string>; value: number }[]) =>
  results.map(({ variables, value }) => [...Object.values(variables), value]);

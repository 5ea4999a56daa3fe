import { readFileSync } from 'node:fs';
import type { ReportData } from '../../../platform/report/data.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

export function decode(points: string) {
  const words = [...new Float64Array(new Uint8Array(Buffer.from(points, 'base64')).buffer)];
  return { times: words.filter((_, at) => at % 2 === 0), values: words.filter((_, at) => at % 2 === 1) };
}

export const dataIn = (file: string): ReportData =>
  JSON.parse(/<script type="application\/json" id="data">(.*?)<\/script>/s.exec(readFileSync(file, 'utf8'))![1]);

/** A section's rows, by the labels of its columns. */
export function rowsOf({ sections }: ReportData, title: string) {
  const { columns = [], rows = [] } = sections.find((section) => section.title === title)?.table ?? {};
  return rows.map((row) => Object.fromEntries(columns.map(([label], index) => [label, row[index]])));
}

export const CLOSES = [100, 100, 120, 90, 110, 105];
export const endOfDay = (index: number) => Date.UTC(2024, 0, 2 + index) - 1;

/** Each bar opens at the last close, so the strategy buys 5 at 100 and sells them at 110. Its other order is too dear. */
export const barFiles = {
  'bars.csv': [
    'date,open,high,low,close',
    ...CLOSES.map((close, day) => `2024-01-0${day + 1},${CLOSES[day - 1] ?? close},130,80,${close}`),
  ].join('\n'),
  'it.ts': strategyFile(`day = 0;
    onStart() { this.requestMarketData(this.getParameter('symbol'), 'feed'); }
    onBar({ symbol, close }) {
      this.plot('half', close / 2, symbol);
      this.plot('day of ' + symbol, this.day);
      if (this.day === 0) this.buy({ symbol, quantity: 5 });
      if (this.day === 2) this.buy({ symbol, quantity: 1000, orderType: 'limit', price: 95 });
      if (this.day++ === 4) { this.sell({ symbol, quantity: 5 }); this.info('sold ' + symbol); }
    }`),
};

export const barCommands = ({ orders = 'true', symbol = 'X', cash = 1000 } = {}) =>
  started('mdata:bars:feed', `file=bars.csv,symbol=${symbol}`) +
  started('broker:bars:sim', `cash=${cash}`) +
  startedStrategy('it', { orders, parameters: `symbol=${symbol}` });

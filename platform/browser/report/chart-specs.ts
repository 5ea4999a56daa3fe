import type { AccountData, Marks, PlotData, ReportData, SymbolData } from '../../report/data.ts';
import { amount, money, rounded } from '../common/format.ts';
import type { ChartSpec, Line } from './chart.ts';
import { Curve, extentOf } from './curve.ts';
import type { Span } from './zoom.ts';

const SERIES_COLOURS = 5;
const [TALL, MEDIUM, SHORT] = [260, 200, 116];
const PRICE_LABELS = { trade: 'last trade', close: 'close', mid: 'mid price' };

/** From the first point of any chart to the last; undefined if there is nothing to chart. */
export function spanOfRun({ accounts, symbols, plots }: ReportData): Span | undefined {
  const marks = symbols.flatMap(({ holdings, unsent }): Marks[] => [...holdings, ...(unsent ? [unsent] : [])]);
  const times = [
    ...accounts.map(({ value }) => value),
    ...symbols.map(({ price }) => price),
    ...marks.flatMap(({ buys, sells }) => [buys, sells]),
    ...plots.map(({ points }) => points),
  ].flatMap(extentOf);
  return times.length === 0 ? undefined : [Math.min(...times), Math.max(...times)];
}

function markLines(marks: Marks | undefined, isFilled: boolean): Line[] {
  const [bought, sold] = isFilled ? ['bought', 'sold'] : ['would buy', 'would sell'];
  return [
    { label: bought, curve: new Curve(marks?.buys ?? ''), colour: 'up', shape: 'buys', isFilled },
    { label: sold, curve: new Curve(marks?.sells ?? ''), colour: 'down', shape: 'sells', isFilled },
  ];
}

function plotLines(plots: readonly PlotData[]): Line[] {
  const hasManyOwners = plots.some(({ strategy }) => strategy !== plots[0].strategy);
  return plots.map(({ name, strategy, points }, index) => ({
    label: hasManyOwners ? `${name} (${strategy})` : name,
    curve: new Curve(points),
    colour: `series-${index % SERIES_COLOURS}`,
    shape: 'line',
  }));
}

function accountCharts({ value, journalValue, drawdown, drawdownUnit }: AccountData): ChartSpec[] {
  const fall: Line = { label: 'below the peak', curve: new Curve(drawdown), colour: 'down', shape: 'line' };
  const lines: Line[] = [
    { label: journalValue ? 'this replay' : 'account', curve: new Curve(value), colour: 'accent', shape: 'line' },
    { label: 'journal', curve: new Curve(journalValue ?? ''), colour: 'muted', shape: 'line' },
  ];
  const unit = drawdownUnit === 'percent' ? '%' : '';
  return [
    { title: 'Value', height: MEDIUM, format: money, lines },
    { title: 'Drawdown', height: SHORT, format: money, unit, showsZero: true, lines: [{ ...fall, isFilled: true }] },
  ];
}

/** Series of one name share a chart. One for a symbol that has no price chart is among them. */
function ownCharts({ plots, symbols }: ReportData): ChartSpec[] {
  const own = plots.filter((plot) => !symbols.some(({ symbol }) => symbol === plot.symbol));
  const titleOf = ({ name, symbol }: PlotData): string => (symbol === undefined ? name : `${name} of ${symbol}`);
  return [...new Set(own.map(titleOf))].map((title) => {
    const namesakes = own.filter((plot) => titleOf(plot) === title);
    const lines = plotLines(namesakes).map((line, index) => ({ ...line, label: namesakes[index].strategy }));
    return { title, height: SHORT, format: rounded, lines };
  });
}

/** The charts for one account and one symbol, from top to bottom. */
export function chartSpecs(
  data: ReportData,
  accountIndex: number,
  symbol: SymbolData | undefined,
  [start, end]: Span,
): ChartSpec[] {
  const account: AccountData | undefined = data.accounts[accountIndex];
  const holding = symbol?.holdings.find((held) => held.account === accountIndex);
  const level = (title: string, label: string, curve: Curve, format: ChartSpec['format']): ChartSpec => ({
    title,
    height: SHORT,
    format,
    showsZero: title === 'Position',
    lines: [{ label, curve, colour: 'accent', shape: 'step', isFilled: title === 'Position' }],
  });
  const specs = account ? accountCharts(account) : [];
  if (symbol) {
    const lines: Line[] = [
      { label: PRICE_LABELS[symbol.priceKind], curve: new Curve(symbol.price), colour: 'price', shape: 'line' },
      ...plotLines(data.plots.filter((plot) => plot.symbol === symbol.symbol)),
      ...markLines(holding, true),
      ...markLines(symbol.unsent, false),
    ];
    specs.push({ title: `Price of ${symbol.symbol}`, height: TALL, format: rounded, lines });
  }
  specs.push(...ownCharts(data));
  if (holding) specs.push(level('Position', symbol!.symbol, new Curve(holding.position).extend(end, start), amount));
  if (account) specs.push(level('Cash', 'account', new Curve(account.cash).extend(end), money));
  return specs
    .map((spec) => ({ ...spec, lines: spec.lines.filter(({ curve }) => !curve.isEmpty) }))
    .filter(({ lines }) => lines.length > 0);
}

import type { Cell } from '../../pages/table.ts';
import type { Figure, ReportData } from '../../report/data.ts';
import { card, choice, html, masthead, present } from '../common/dom.ts';
import { signClass } from '../common/format.ts';
import { chartSpecs, spanOfRun } from './chart-specs.ts';
import { addChart } from './chart.ts';
import { sectionView } from './section.ts';
import { describeSpan, Zoom } from './zoom.ts';

const data = JSON.parse(document.getElementById('data')!.textContent) as ReportData;
const { accounts, symbols } = data;
const run = spanOfRun(data);
const zoom = run && new Zoom(run);
const figures = html('dl', { class: 'figures' });
const charts = html('div', { class: 'charts' });
let removeCharts: (() => void)[] = [];
let account = 0;
let symbol = firstTraded();

function firstTraded(): number {
  const traded = symbols.findIndex(
    ({ holdings, unsent }) => unsent ?? holdings.some((held) => held.account === account),
  );
  return Math.max(0, traded);
}

function figureView({ label, text, note, sign }: Figure): HTMLElement {
  const value = html('dd', {}, html('b', { class: signClass(sign) }, text), note && html('small', {}, note));
  return html('div', {}, html('dt', {}, label), value);
}

function show(newAccount: number, newSymbol?: number): void {
  account = newAccount;
  symbol = newSymbol ?? firstTraded();
  if (symbolChoice) symbolChoice.selectedIndex = symbol;
  figures.replaceChildren(...(accounts[account]?.figures ?? []).map(figureView));
  for (const remove of removeCharts) remove();
  if (zoom)
    removeCharts = chartSpecs(data, account, symbols[symbol], zoom.run).map((spec) => addChart(charts, spec, zoom));
}

function pick(times: number[], name: Cell): void {
  const picked = symbols.findIndex((known) => known.symbol === name);
  if (picked >= 0 && picked !== symbol) show(account, picked);
  zoom?.focus(times[0], times.at(-1)!);
  charts.parentElement?.scrollIntoView();
}

function chartsCard(shared: Zoom): HTMLElement {
  const span = html('span', { class: 'muted span' }, 'Drag to zoom, double-click to go back');
  shared.listeners.add(() => (span.textContent = describeSpan(shared.span)));
  return card('Charts', [symbolChoice, span, shared.controls()], charts);
}

const accountChoice = choice(
  'Account',
  accounts.map(({ name }) => name),
  account,
  show,
);
const symbolChoice = choice(
  'Symbol',
  symbols.map((known) => known.symbol),
  symbol,
  (index) => show(account, index),
);
const facts = present([run && describeSpan(run), ...data.facts]).map((fact) => html('span', {}, fact));

document.title = `${data.title} · Tickwire report`;
document.body.append(
  masthead('report'),
  html(
    'main',
    { class: 'column' },
    html('div', { class: 'title' }, html('h1', {}, data.title), html('p', { class: 'facts' }, ...facts)),
    ...data.notices.map(({ level, text }) => html('p', { class: `notice ${level}` }, text)),
    accounts.length > 0 &&
      card('Account', [accountChoice ?? html('span', { class: 'muted' }, accounts[0].name)], figures),
    zoom && chartsCard(zoom),
    ...data.sections.map((section) => sectionView(section, zoom && pick)),
  ),
);
show(account);

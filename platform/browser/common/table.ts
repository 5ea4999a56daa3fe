import type { Cell, Column, ColumnKind, Table } from '../../pages/table.ts';
import { grouped } from '../../text/format.ts';
import { type Child, html } from './dom.ts';
import { amount, dateTime, money, rounded, signClass, timeOfDay } from './format.ts';

type Format = (value: number) => string;

const FORMATS: Partial<Record<ColumnKind, Format>> = { time: dateTime, clock: timeOfDay, money, gain: money };

/** A column's numbers all get as many decimals as the longest has, so that they line up. */
export function formatOf(kind: ColumnKind, cells: readonly Cell[]): Format {
  const shortest = kind === 'average' ? rounded : amount;
  const decimalsOf = (cell: Cell): number =>
    typeof cell === 'number' ? (shortest(cell).split('.')[1]?.length ?? 0) : 0;
  if (FORMATS[kind]) return FORMATS[kind];
  const decimals = Math.max(0, ...cells.map(decimalsOf));
  return (value) => grouped(value, decimals);
}

function cellView(cell: Cell, kind: ColumnKind, format: Format): HTMLElement {
  const text = typeof cell === 'number' ? format(cell) : (cell ?? '');
  const content = kind === 'tag' && text ? html('span', { class: 'tag', 'data-tag': text }, text) : text;
  return html('td', { class: `${kind} ${kind === 'gain' ? signClass(Number(cell)) : ''}` }, content);
}

export function rowViews(columns: readonly Column[], rows: Table['rows']): HTMLTableRowElement[] {
  const formats = columns.map(([, kind], index) =>
    formatOf(
      kind,
      rows.map((row) => row[index]),
    ),
  );
  return rows.map((row) =>
    html('tr', {}, ...row.map((cell, index) => cellView(cell, columns[index][1], formats[index]))),
  );
}

/** `heading` makes what stands over a column. */
export function tableView(
  columns: readonly Column[],
  body: HTMLTableSectionElement,
  heading: (label: string, index: number) => Child = (label) => label,
): HTMLElement {
  const headings = columns.map(([label, kind], index) => html('th', { class: kind }, heading(label, index)));
  const head = columns.length > 1 && html('thead', {}, html('tr', {}, ...headings));
  return html('div', { class: 'scroller', tabindex: 0 }, html('table', {}, head, body));
}

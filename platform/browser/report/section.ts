import type { Cell } from '../../pages/table.ts';
import type { Section } from '../../report/data.ts';
import { grouped } from '../../text/format.ts';
import { button, card, html } from '../common/dom.ts';
import { rowViews, tableView } from '../common/table.ts';

function compare(a: Cell, b: Cell): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return String(a ?? '').localeCompare(String(b ?? ''), 'en', { numeric: true });
}

/** A table that sorts by any column. `onPick` gets the times and the symbol of a row that is clicked. */
export function sectionView(
  { title, table: { columns, rows, total } }: Section,
  onPick: ((times: number[], symbol: Cell) => void) | undefined,
): HTMLElement {
  const symbolAt = columns.findIndex(([label]) => label === 'Symbol');
  const views = rowViews(columns, rows).map((view, rowIndex) => {
    const row = rows[rowIndex];
    const times = row.filter((cell, index): cell is number => columns[index][1] === 'time' && cell !== null);
    if (onPick && times.length > 0) {
      view.className = 'pickable';
      // A click that ends the selecting of text is not a pick.
      view.addEventListener('click', () => getSelection()?.isCollapsed !== false && onPick(times, row[symbolAt]));
    }
    return { row, view };
  });
  const body = html('tbody', {}, ...views.map(({ view }) => view));
  const sortBy = (index: number): void => {
    const headings = [...view.querySelectorAll('th')];
    const sign = headings[index].ariaSort === 'ascending' ? -1 : 1;
    for (const heading of headings) heading.ariaSort = null;
    headings[index].ariaSort = sign > 0 ? 'ascending' : 'descending';
    body.append(...views.toSorted((a, b) => sign * compare(a.row[index], b.row[index])).map((sorted) => sorted.view));
  };
  const view = tableView(columns, body, (label, index) => button(label, {}, () => sortBy(index)));
  const shown = rows.length < total ? `; the first and the last ${grouped(rows.length / 2)} are shown` : '';
  return card(title, [html('span', { class: 'muted' }, grouped(total) + shown)], view);
}

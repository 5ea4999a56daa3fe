import type { ModuleView, Snapshot, SuggestionView } from '../../console/snapshot.ts';
import type { Table } from '../../pages/table.ts';
import { grouped } from '../../text/format.ts';
import { card, type Child, html } from '../common/dom.ts';
import { timeOfDay } from '../common/format.ts';
import { rowViews, tableView } from '../common/table.ts';
import { actionButton } from './actions.ts';

function count(shown: number, total: number): Child {
  return total > 0 && html('span', { class: 'muted' }, `${shown < total ? `${shown} of ` : ''}${grouped(total)}`);
}

function rowsOrElse({ columns, rows }: Table, empty: string): HTMLElement {
  if (rows.length === 0) return html('p', { class: 'empty' }, empty);
  return tableView(columns, html('tbody', {}, ...rowViews(columns, rows)));
}

export function tableCard(title: string, table: Table, empty: string): HTMLElement {
  return card(title, [count(table.rows.length, table.total)], rowsOrElse(table, empty));
}

function suggestionView({ id, time, strategy, order, score, reason }: SuggestionView): HTMLElement {
  const about = [reason, `score ${score}`, strategy, timeOfDay(time)].filter(Boolean).join(' · ');
  return html(
    'li',
    {},
    html('div', {}, html('b', {}, order), html('p', { class: 'muted' }, about)),
    actionButton('Accept', 'accept', id, order),
    actionButton('Dismiss', 'dismiss', id),
  );
}

export function suggestionsCard({ suggestions, suggestionCount }: Snapshot): HTMLElement {
  const list =
    suggestions.length === 0
      ? html('p', { class: 'empty' }, 'None are waiting.')
      : html('ul', { class: 'suggestions scroller' }, ...suggestions.map(suggestionView));
  return card('Suggestions', [count(suggestions.length, suggestionCount)], list);
}

const gatesOf = ({ modules }: Snapshot): ModuleView[] => modules.filter(({ killSwitch }) => killSwitch !== undefined);

/** One for each gate. Throwing it takes one click, with no question. */
export function killSwitches(snapshot: Snapshot): HTMLElement[] {
  const gates = gatesOf(snapshot);
  if (gates.length === 0)
    return [html('button', { disabled: true, title: 'This agent has no risk gate, metc:risk:limits' }, 'Kill switch')];
  return gates.map(({ urn, name, killSwitch }) => {
    const which = gates.length > 1 ? `: ${name}` : '';
    return killSwitch
      ? actionButton(`Release${which}`, 'release', urn, name)
      : actionButton(`Kill switch${which}`, 'kill', urn);
  });
}

export function killNotices(snapshot: Snapshot): string[] {
  return gatesOf(snapshot)
    .filter(({ killSwitch }) => killSwitch)
    .map(({ name }) => `The kill switch of ${name} is on: no order passes it.`);
}

import type { Snapshot } from '../../console/snapshot.ts';
import { card, choice, html, masthead } from '../common/dom.ts';
import { dateTime } from '../common/format.ts';
import { listenForActions } from './actions.ts';
import { fetchSnapshot, Refusal } from './agent.ts';
import { DepthChart } from './depth.ts';
import { graphView } from './graph.ts';
import { killNotices, killSwitches, suggestionsCard, tableCard } from './panels.ts';
import { patch } from './patch.ts';
import { Rates } from './rates.ts';

const PAUSE_MS = 500;
const GRAPH_PADDING = 28;

const rates = new Rates();
const depth = new DepthChart();
const [status, switches, notices, graph, books, side, lists] = [
  'status',
  'switches push',
  'notices',
  'scroller stage',
  'books',
  'stack',
  'pairs',
].map((name) => html('div', { class: name }));
let book = '';
let offeredBooks = '';
let wake = (): void => {};

function showBooks(snapshot: Snapshot): void {
  const offered = JSON.stringify(snapshot.books);
  if (offered === offeredBooks) return;
  offeredBooks = offered;
  const chosen = snapshot.depth?.name ?? '';
  const list = choice('Book', snapshot.books, snapshot.books.indexOf(chosen), (index) => {
    book = snapshot.books[index];
    wake();
  });
  books.replaceChildren(list ?? html('span', { class: 'muted' }, chosen));
}

function showNotices(texts: readonly string[]): void {
  patch(notices, ...texts.map((text) => html('p', { class: 'notice error', role: 'alert' }, text)));
}

const tag = (word: string): HTMLElement => html('span', { class: 'tag', 'data-tag': word }, word);

function show(snapshot: Snapshot): void {
  document.title = `${snapshot.agent} · Tickwire console`;
  document.body.classList.remove('offline');
  rates.note(snapshot);
  const clock = html('span', { class: 'muted' }, `${dateTime(snapshot.time).slice(0, 19)} UTC`);
  patch(status, tag('connected'), html('h1', {}, snapshot.agent), clock);
  patch(switches, ...killSwitches(snapshot));
  showNotices(killNotices(snapshot));
  patch(graph, graphView(snapshot, rates, graph.clientWidth - GRAPH_PADDING));
  showBooks(snapshot);
  depth.show(snapshot.depth);
  patch(
    side,
    tableCard('Accounts', snapshot.accounts, 'No strategy routes to a broker.'),
    tableCard('Positions', snapshot.positions, 'Flat.'),
    suggestionsCard(snapshot),
  );
  patch(
    lists,
    tableCard('Working orders', snapshot.working, 'None.'),
    tableCard('Finished orders', snapshot.finished, 'None yet.'),
    tableCard('Log', snapshot.log, 'Nothing yet.'),
  );
}

function showOffline(error: unknown): void {
  document.body.classList.add('offline');
  status.firstChild?.replaceWith(tag('offline'));
  showNotices([error instanceof Refusal ? error.message : 'The agent does not answer. This is what it showed last.']);
}

/** The next snapshot is asked for only when the last one is on the page. */
async function follow(): Promise<never> {
  for (;;) {
    // Whatever goes wrong, old numbers must not pass for new ones.
    await fetchSnapshot(book).then(show).catch(showOffline);
    await new Promise<void>((resolve) => setTimeout((wake = resolve), PAUSE_MS));
  }
}

document.body.append(
  masthead('console', status, switches),
  html(
    'main',
    { class: 'column' },
    notices,
    card('Modules', [], graph),
    html('div', { class: 'pairs' }, card('Depth', [books], depth.quote, depth.holder), side),
    lists,
  ),
);
listenForActions(() => wake());
void follow();

import { Dispatcher } from '../agent/dispatcher.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { Clock } from '../kernel/clock.ts';
import type { Feed } from '../market/feed.ts';
import type { Message } from '../model/messages.ts';
import { logLine } from '../pages/log-line.ts';
import { MAX_CELL_LENGTH } from '../pages/table.ts';
import { onActivity, onFirstStart } from '../pages/watch.ts';
import { counted } from '../text/format.ts';
import { DryOrders } from '../trading/dry-orders.ts';
import { type AccountTrack, AccountTracks, MAX_ACCOUNTS } from './account-tracks.ts';
import type { Notice, ReportData } from './data.ts';
import { MAX_PLOTS, Plots } from './plots.ts';
import { SeriesPool } from './series.ts';
import { SymbolTracks } from './symbol-tracks.ts';
import { Tables } from './tables.ts';

const MAX_NAMES_IN_TITLE = 4;
const MAX_NOTICES = 12;

export const info = (text: string): Notice => ({ level: 'info', text });
export const failure = (text: string): Notice => ({ level: 'error', text: text.slice(0, MAX_CELL_LENGTH) });

/**
 * Gathers a report while an agent runs. It sees only the pure side and changes nothing,
 * so a run, its replay and its resumption give the same report.
 */
export class Recorder {
  private readonly pool = new SeriesPool();
  private readonly tables = new Tables();
  private readonly plots = new Plots(this.pool);
  private readonly symbols: SymbolTracks;
  private readonly accounts: AccountTracks;
  private readonly journalAccounts: AccountTracks | undefined;
  private readonly strategies = new Set<string>();
  private readonly feeds: Feed[] = [];
  private readonly clock: Clock;

  /** Make it before the agent's first input. `journal` is a second agent, whose value is shown for comparison. */
  constructor(
    private readonly service: Services,
    journal?: Services,
  ) {
    this.clock = service(Clock);
    this.symbols = new SymbolTracks(service, this.pool);
    this.accounts = new AccountTracks(service, this.pool, (message, track) => this.hearBroker(message, track));
    this.journalAccounts = journal && new AccountTracks(journal, this.pool);
    onActivity(service, (message) => this.hearActivity(message));
    service(DryOrders).placed.subscribe((order) => {
      this.tables.unsent.add(order);
      this.symbols.unsent(order);
    });
    onFirstStart(service, ({ type, name, module: { feed } }) => {
      if (type === 'strategy') this.strategies.add(name);
      if (feed !== undefined) this.feeds.push(feed);
    });
  }

  /** `notices` tell how the run ended. */
  finish(notices: readonly Notice[]): ReportData {
    const { clock, feeds, tables } = this;
    this.accounts.discover();
    this.pool.finish(Math.min(clock.now, ...feeds.map(({ opening }) => opening?.firstTime ?? Infinity)), clock.now);
    const names = [...this.strategies];
    const unnamed = names.splice(MAX_NAMES_IN_TITLE).length;
    const played = feeds.reduce((sum, feed) => sum + feed.played, 0);
    const journalAccounts = this.journalAccounts?.all ?? [];
    return {
      title: `${names.join(', ') || 'No strategy'}${unnamed > 0 ? ` and ${unnamed} more` : ''}`,
      facts: [
        counted(played, 'feed message'),
        counted(tables.fills.total, 'fill'),
        counted(tables.rejections.total, 'rejection'),
      ],
      notices: [...notices, ...this.ownNotices(), ...this.service(Modules).failures.map(failure)].slice(0, MAX_NOTICES),
      accounts: this.accounts.all.map((track) => track.data(journalAccounts.find(({ name }) => name === track.name))),
      symbols: this.symbols.data(),
      plots: this.plots.data(),
      sections: tables.sections(this.service(Dispatcher).history),
    };
  }

  private ownNotices(): Notice[] {
    const { fills, unsent, rejections } = this.tables;
    const why = rejections.total > 0 ? `, with ${counted(rejections.total, 'rejection')}` : '';
    return [
      unsent.total > 0 && `Dry run: ${counted(unsent.total, 'order')} went to no broker.`,
      fills.total === 0 && `No trades: nothing was filled in this run${why}.`,
      this.accounts.isFull && `Only the first ${MAX_ACCOUNTS} accounts are shown.`,
      this.symbols.isFull && 'There were too many symbols to chart them all.',
      this.plots.isFull && `Only the first ${MAX_PLOTS} series of the strategies are shown.`,
    ].flatMap((text) => (text ? info(text) : []));
  }

  private hearBroker(message: Message, track: AccountTrack | undefined): void {
    if (message.type === 'roundTrip' && message.status === 'closed') this.tables.roundTrips.add(message);
    if (message.type !== 'executionReport' || message.lastQuantity === 0) return;
    this.tables.fills.add(message);
    if (track !== undefined) this.symbols.fill(track.index, message);
  }

  private hearActivity(message: Message): void {
    if (message.type === 'plot') this.plots.add(this.clock.now, message);
    else if (message.type === 'executionReport' && message.status === 'rejected') this.tables.rejections.add(message);
    else if (message.type === 'log' || message.type === 'notification') this.tables.log.add(logLine(message));
  }
}

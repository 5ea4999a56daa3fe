import { CommandRunner } from '../agent/command-runner.ts';
import type { CommandResult } from '../agent/dispatcher.ts';
import { Modules } from '../container/modules.ts';
import type { Services } from '../container/services.ts';
import { SETTINGS, type Settings } from '../container/settings.ts';
import { Clock } from '../kernel/clock.ts';
import { stopwatchMs } from '../kernel/wall.ts';
import { describeError } from '../model/errors.ts';
import type { Message, Suggestion } from '../model/messages.ts';
import { LOG_LAYOUT, type LogLine, logLine } from '../pages/log-line.ts';
import { Recent } from '../pages/recent.ts';
import { MAX_CELL_LENGTH, nameOf, tableOf } from '../pages/table.ts';
import { onActivity } from '../pages/watch.ts';
import { describeOrder } from '../text/readable.ts';
import { DryOrders } from '../trading/dry-orders.ts';
import { Suggestions } from '../trading/suggestions.ts';
import { accountTables } from './accounts.ts';
import { commandFor } from './actions.ts';
import { booksOf, depthOf } from './depth.ts';
import { graphOf } from './graph.ts';
import { metricsText } from './metrics.ts';
import { MAX_ROWS, OrderBoard } from './order-board.ts';
import type { ConsoleSource } from './server.ts';
import type { Snapshot, SuggestionView } from './snapshot.ts';

export const MAX_LOG_LINES = 200;

const WORDED = ['side', 'quantity', 'symbol', 'orderType', 'price', 'stopPrice', 'timeInForce'];

/** Whoever accepts it has to see all that will be sent. Nothing has checked its fields yet. */
function termsOf(order: Suggestion['order']): string {
  const isWorded = ([name, value]: [string, unknown]): boolean => WORDED.includes(name) && typeof value !== 'object';
  const fields = Object.entries(order);
  const rest = fields.filter((field) => !isWorded(field)).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return [describeOrder(Object.fromEntries(fields.filter(isWorded))), ...rest].join(' ');
}

function suggestionView({ suggestionId, time, source, order, score, identifier }: Suggestion): SuggestionView {
  return {
    id: suggestionId,
    time,
    strategy: nameOf(source),
    order: termsOf(order).slice(0, MAX_CELL_LENGTH),
    score: String(score),
    reason: identifier.slice(0, MAX_CELL_LENGTH),
  };
}

/** Follows an agent for the console. It changes the agent only through journaled commands. */
export class AgentObserver implements ConsoleSource {
  private readonly orders = new OrderBoard();
  private readonly log = new Recent<LogLine>(MAX_LOG_LINES);
  private readonly modules: Modules;
  private readonly clock: Clock;

  /** Make it before the agent's first input. */
  constructor(private readonly service: Services) {
    this.modules = service(Modules);
    this.clock = service(Clock);
    service(DryOrders).placed.subscribe((order) => this.orders.markDry(order));
    onActivity(service, (message) => this.hear(message));
  }

  /** Takes a line that the agent wrote to standard error. */
  told(line: string): void {
    const [, kind, message] = /^(?:(warning|error|notice): )?(.*)/s.exec(line)!;
    this.note({ warning: 'warn', error: 'error' }[kind] ?? 'info', 'agent', message);
  }

  snapshot(book: string): Snapshot {
    const { service, modules, orders, log } = this;
    const books = booksOf(modules);
    const { open } = service(Suggestions);
    return {
      agent: service<Settings>(SETTINGS).name,
      time: this.clock.now,
      takenMs: stopwatchMs(),
      ...graphOf(service),
      books: [...books.keys()],
      depth: depthOf(books, book, orders),
      ...accountTables(modules),
      ...orders.tables(),
      log: tableOf(LOG_LAYOUT, log.values().reverse(), log.total),
      suggestions: open.slice(-MAX_ROWS).reverse().map(suggestionView),
      suggestionCount: open.length,
    };
  }

  metrics(): string {
    const suggestions = this.service(Suggestions).open.length;
    return metricsText(this.service, { workingOrders: this.orders.workingCount, suggestions });
  }

  async act(request: unknown): Promise<CommandResult> {
    let command: string;
    try {
      command = commandFor(request, this.service);
    } catch (error) {
      return { ok: false, text: describeError(error) };
    }
    this.note('command', 'console', command);
    const result = await this.service(CommandRunner).execute(command);
    if (!result.ok) this.note('error', 'console', result.text);
    return result;
  }

  private hear(message: Message): void {
    this.orders.hear(message);
    if (message.type === 'log' || message.type === 'notification') this.log.add(logLine(message));
    else if (message.type === 'cancelReject' || (message.type === 'executionReport' && message.status === 'rejected')) {
      const what = message.type === 'cancelReject' ? `a change of ${message.orderId}` : message.orderId;
      this.note('warn', message.source, `${what} was rejected: ${message.reason ?? 'no reason was given'}`);
    }
  }

  private note(level: string, source: string, message: string): void {
    this.log.add({ time: this.clock.now, level, source, message });
  }
}

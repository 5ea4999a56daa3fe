import type { ExecutionReport, Order, RoundTrip } from '../model/orders.ts';
import { LOG_LAYOUT } from '../pages/log-line.ts';
import { type Layout, nameOf } from '../pages/table.ts';
import type { Section } from './data.ts';
import { Excerpt } from './excerpt.ts';

type Traded = ExecutionReport | Order;

const STRATEGY: Layout<Traded | RoundTrip> = [['Strategy', 'text', ({ source }) => nameOf(source)]];
const SYMBOL: Layout<Traded | RoundTrip> = [['Symbol', 'text', ({ symbol }) => symbol]];
const WHAT: Layout<Traded> = [['Time', 'time', ({ time }) => time], ['Side', 'tag', ({ side }) => side], ...SYMBOL];
/** These come last, since a narrow screen shows only the first columns. */
const WHOSE: Layout<Traded> = [...STRATEGY, ['Order', 'text', ({ orderId }) => orderId]];

/** The lists of a report. */
export class Tables {
  readonly roundTrips = new Excerpt<RoundTrip>([
    ['Opened', 'time', ({ openTime }) => openTime],
    ['Closed', 'time', ({ time }) => time],
    ['Side', 'tag', ({ side }) => (side === 'buy' ? 'long' : 'short')],
    ...SYMBOL,
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Entry', 'average', ({ entryPrice }) => entryPrice],
    ['Gross', 'money', ({ grossPnl }) => grossPnl],
    ['Net', 'gain', ({ netPnl }) => netPnl],
    ...STRATEGY,
  ]);
  readonly fills = new Excerpt<ExecutionReport>([
    ...WHAT,
    ['Quantity', 'number', ({ lastQuantity }) => lastQuantity],
    ['Price', 'number', ({ lastPrice }) => lastPrice],
    ['Commission', 'money', ({ commission }) => commission],
    ['Position', 'number', ({ position }) => position],
    ...WHOSE,
  ]);
  readonly unsent = new Excerpt<Order>([
    ...WHAT,
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Limit', 'number', ({ price }) => price],
    ['Stop', 'number', ({ stopPrice }) => stopPrice],
    ['Type', 'text', ({ orderType }) => orderType],
    ...WHOSE,
  ]);
  readonly rejections = new Excerpt<ExecutionReport>([
    ...WHAT,
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Reason', 'prose', ({ reason }) => reason],
    ...WHOSE,
  ]);
  readonly log = new Excerpt(LOG_LAYOUT);

  /** Those that have rows. */
  sections(history: readonly string[]): Section[] {
    const commands = new Excerpt<string>([['Command', 'code', (command) => command]]);
    for (const command of history) commands.add(command);
    const excerpts = {
      'Orders it would have sent': this.unsent,
      'Round trips': this.roundTrips,
      Fills: this.fills,
      Rejections: this.rejections,
      Log: this.log,
      Commands: commands,
    };
    return Object.entries(excerpts)
      .filter(([, { total }]) => total > 0)
      .map(([title, excerpt]) => ({ title, table: excerpt.table() }));
  }
}

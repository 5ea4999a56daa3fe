import type { ExecutionReport, Order, RoundTrip } from '../model/orders.ts';
import { LOG_LAYOUT } from '../pages/log-line.ts';
import { type Layout, nameOf } from '../pages/table.ts';
import type { Section } from './data.ts';
import { Excerpt } from './excerpt.ts';

const WHAT: Layout<ExecutionReport | Order | RoundTrip> = [
  ['Strategy', 'text', ({ source }) => nameOf(source)],
  ['Symbol', 'text', ({ symbol }) => symbol],
];
const ORDER: Layout<ExecutionReport | Order> = [
  ['Time', 'time', ({ time }) => time],
  ['Order', 'text', ({ orderId }) => orderId],
  ...WHAT,
  ['Side', 'tag', ({ side }) => side],
];

/** The lists of a report. */
export class Tables {
  readonly roundTrips = new Excerpt<RoundTrip>([
    ['Opened', 'time', ({ openTime }) => openTime],
    ['Closed', 'time', ({ time }) => time],
    ...WHAT,
    ['Side', 'tag', ({ side }) => (side === 'buy' ? 'long' : 'short')],
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Entry', 'average', ({ entryPrice }) => entryPrice],
    ['Gross', 'money', ({ grossPnl }) => grossPnl],
    ['Net', 'gain', ({ netPnl }) => netPnl],
  ]);
  readonly fills = new Excerpt<ExecutionReport>([
    ...ORDER,
    ['Quantity', 'number', ({ lastQuantity }) => lastQuantity],
    ['Price', 'number', ({ lastPrice }) => lastPrice],
    ['Commission', 'money', ({ commission }) => commission],
    ['Position', 'number', ({ position }) => position],
  ]);
  readonly unsent = new Excerpt<Order>([
    ...ORDER,
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Type', 'text', ({ orderType }) => orderType],
    ['Limit', 'number', ({ price }) => price],
    ['Stop', 'number', ({ stopPrice }) => stopPrice],
  ]);
  readonly rejections = new Excerpt<ExecutionReport>([
    ...ORDER,
    ['Quantity', 'number', ({ quantity }) => quantity],
    ['Reason', 'prose', ({ reason }) => reason],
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

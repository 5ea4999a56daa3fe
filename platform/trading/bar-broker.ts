import type { Bar, Side, Time } from '../model/market.ts';
import type { Order } from '../model/orders.ts';
import type { Broker } from './broker.ts';

/** What the file of the bar broker's option `scheme` may export. Each function replaces that part of the options. */
export interface CommissionScheme {
  /** What a fill costs. `isTrial` is true when the broker only checks the cash, and nothing is traded. */
  commission?: (fill: { symbol: string; side: Side; quantity: number; price: number; isTrial: boolean }) => number;
  /** What one unit of a future ties up. */
  margin?: (quote: { symbol: string; price: number }) => number;
  /** What holding a position for `days` costs. `quantity` is negative if it is short, and `price` is its average. */
  interest?: (position: { symbol: string; quantity: number; price: number; days: number }) => number;
}

/** Says how much of an order may fill on a bar. A file that exports one as `filler` can be the option `filler`. */
export type Filler = (chance: { order: Order; leavesQuantity: number; price: number; bar: Bar }) => number;

/** What a bar strategy has to know of a broker that matches on bars. */
export interface BarBroker extends Broker {
  /** Orders that are sent just before it matches a bar get that bar's open. */
  readonly cheatsOnOpen: boolean;
  /** The clock's time when it last matched. */
  readonly matchedAt: Time;
}

export function isBarBroker(broker: Broker | undefined): broker is BarBroker {
  return broker !== undefined && 'matchedAt' in broker;
}

import { exact } from '../../../../platform/model/decimal.ts';
import type { Incoming } from '../wire/incoming.ts';
import { Tag } from '../wire/tags.ts';
import { type Fill, readFill } from './fills.ts';
import type { VenueOrder } from './venue-orders.ts';

export type Kind =
  | 'pending'
  | 'fill'
  | 'correction'
  | 'bust'
  | 'replaced'
  | 'restated'
  | 'rejected'
  | 'status'
  | 'other';

/** By ExecType. FIX 4.2 has 1 and 2 for fills, and tells the rest of F to I by ExecTransType. */
const KINDS = new Map<string, Kind>([
  ['1', 'fill'],
  ['2', 'fill'],
  ['5', 'replaced'],
  ['8', 'rejected'],
  ['A', 'pending'],
  ['D', 'restated'],
  ['F', 'fill'],
  ['G', 'correction'],
  ['H', 'bust'],
  ['I', 'status'],
]);
const KINDS_BY_TRANS_TYPE = new Map<string | undefined, Kind>([
  ['1', 'bust'],
  ['2', 'correction'],
  ['3', 'status'],
]);

/** By OrdStatus; any other is a way of working. */
const STATES = new Map<string, Execution['state']>([
  ['2', 'filled'],
  ['3', 'doneForDay'],
  ['4', 'canceled'],
  ['8', 'rejected'],
  ['A', 'pending'],
  ['C', 'expired'],
]);

/** An ExecutionReport, read whole before any of it is booked. */
export interface Execution {
  readonly id: string;
  readonly kind: Kind;
  readonly state: 'pending' | 'working' | 'doneForDay' | 'filled' | 'canceled' | 'expired' | 'rejected';
  readonly fill: Fill | undefined;
  /** The fill that it corrects or takes back. */
  readonly amends: string | undefined;
  readonly cumulative: number | undefined;
  readonly averagePrice: number | undefined;
  readonly quantity: number | undefined;
  readonly price: number | undefined;
}

export function kindOf(report: Incoming): Kind {
  return KINDS_BY_TRANS_TYPE.get(report.get(Tag.ExecTransType)) ?? KINDS.get(report.need(Tag.ExecType)) ?? 'other';
}

export function readExecution(report: Incoming, working: VenueOrder): Execution {
  const kind = kindOf(report);
  const cumulative = report.amountIfGiven(Tag.CumQty);
  return {
    id: report.need(Tag.ExecID),
    kind,
    state: STATES.get(report.need(Tag.OrdStatus)) ?? 'working',
    fill: kind === 'fill' || kind === 'correction' ? readFill(report, working) : undefined,
    amends: kind === 'bust' || kind === 'correction' ? report.need(Tag.ExecRefID) : undefined,
    cumulative: cumulative && exact(cumulative),
    averagePrice: report.amountIfGiven(Tag.AvgPx),
    quantity: report.amountIfGiven(Tag.OrderQty),
    price: report.amountIfGiven(Tag.Price),
  };
}

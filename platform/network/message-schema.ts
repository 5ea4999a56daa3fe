// What a message from outside has to look like. zod takes a while to load, so this file is only ever imported lazily.
import { z } from 'zod';
import { MAX_TIME } from '../model/json.ts';
import { LOG_LEVELS } from '../model/messages.ts';
import type { Order } from '../model/orders.ts';
import { faultOf, MAX_SYMBOL_LENGTH } from '../trading/order-spec.ts';

export const MAX_NESTING = 32;

export const time = z.number().min(-MAX_TIME).max(MAX_TIME);
export const symbol = z.string().min(1).max(MAX_SYMBOL_LENGTH);
export const name = z.string().min(1).max(512);
const amount = z.number().min(-1e15).max(1e15);
const size = amount.min(0);
const side = z.enum(['buy', 'sell']);
const maybe = amount.optional();

const quote = z.object({
  symbol,
  price: amount,
  size,
  action: z.enum(['add', 'change', 'delete']),
  id: size.optional(),
});
const ofOrder = z.object({ orderId: name, symbol, side, source: name });
const change = ofOrder.extend({ requestId: name });
const terms = { price: maybe, stopPrice: maybe, trailAmount: maybe, trailPercent: maybe, limitOffset: maybe };
const STATUSES = 'pendingNew new partiallyFilled filled replaced canceled expired rejected'.split(' ');

/** The types that carry money. */
const TRADING = new Map<string, z.ZodType>([
  ['order', ofOrder],
  ['orderCancel', change],
  ['orderReplace', change.extend({ quantity: amount.positive(), ...terms, validUntil: time.optional() })],
  ['cancelReject', change.extend({ reason: z.string() })],
  [
    'executionReport',
    ofOrder.extend({
      status: z.enum(STATUSES),
      quantity: size,
      lastQuantity: size,
      lastPrice: amount,
      commission: amount,
      cumulativeQuantity: size,
      leavesQuantity: size,
      averagePrice: amount,
      position: amount,
      positionPrice: amount,
      cash: z.number(),
    }),
  ],
  [
    'roundTrip',
    z.object({ symbol, status: z.enum(['open', 'closed']), grossPnl: amount, netPnl: amount, source: name }),
  ],
  ['fixMessage', z.object({ fields: z.array(z.tuple([z.int().positive(), z.string()])), source: name })],
]);

const ALL = new Map<string, z.ZodType>([
  ...TRADING,
  ['bid', quote],
  ['ask', quote],
  ['trade', z.object({ symbol, price: amount, size, side: side.optional() })],
  ['bar', z.object({ symbol, open: amount, high: amount, low: amount, close: amount, volume: size })],
  ['marketstat', z.object({ symbol, open: maybe, high: maybe, low: maybe, close: maybe, volume: maybe })],
  ['dividend', z.object({ symbol, amount, exTime: time.optional() })],
  ['funding', z.object({ symbol, rate: amount, fundingTime: time.optional(), markPrice: maybe })],
  ['row', z.object({ values: z.record(z.string(), z.unknown()) })],
  ['log', z.object({ level: z.enum(LOG_LEVELS), message: z.string(), source: name })],
  ['notification', z.object({ priority: z.string(), subject: z.string(), body: z.string(), source: name })],
  ['suggestion', z.object({ suggestionId: name, order: z.object({}), score: z.number(), source: name })],
]);

const anyMessage = z.object({ type: z.string(), time });

/** What is wrong with a value, in a few words; undefined if nothing is. */
export function faultIn(value: unknown, schema: z.ZodType): string | undefined {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  return issue && [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
}

/** Anything deeper could not be journaled. */
export function isTooDeep(value: unknown, room = MAX_NESTING): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (room === 0) return true;
  for (const key in value) if (isTooDeep((value as Record<string, unknown>)[key], room - 1)) return true;
  return false;
}

/** Another agent's modules may send what they could send to a local one, so only their `trading` types are checked. */
export function messageFault(value: unknown, checked: 'all' | 'trading'): string | undefined {
  const fault = faultIn(value, anyMessage);
  if (fault !== undefined) return fault;
  if (isTooDeep(value)) return `it is nested more than ${MAX_NESTING} deep`;
  const { type } = value as { type: string };
  const schema = (checked === 'all' ? ALL : TRADING).get(type);
  return (schema && faultIn(value, schema)) ?? (type === 'order' ? faultOf(value as Order) : undefined);
}

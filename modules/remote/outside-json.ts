// It needs zod, so it is only ever imported lazily.
import { exact } from '../../platform/model/decimal.ts';
import { describeError } from '../../platform/model/errors.ts';
import { parseIsoTime, TIME_FIELDS } from '../../platform/model/json.ts';
import type { Time } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { Order } from '../../platform/model/orders.ts';
import { messageFault } from '../../platform/network/message-schema.ts';
import { grouped } from '../../platform/text/format.ts';
import { orderFrom } from '../../platform/trading/order-spec.ts';

export const MAX_MESSAGE_BYTES = 65_536;
const AMOUNTS = ['price', 'size', 'open', 'high', 'low', 'close', 'volume'];
const MARKET_TYPES = new Set(['bid', 'ask', 'trade', 'bar']);
const REQUEST_TYPES = new Set(['order', 'orderCancel', 'orderReplace']);
const ISO_TIME = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;
const decoder = new TextDecoder('utf-8', { fatal: true });

type Fields = Record<string, unknown>;

/** What is filled in where the sender left it out. */
export interface Defaults {
  readonly now: Time;
  readonly source: string;
  newId(): string;
}

/** A time with no zone is in UTC, whatever the host's. Other text is left for the schema to refuse. */
function timeFrom(text: string): Time | string {
  const match = ISO_TIME.exec(text);
  return match ? parseIsoTime(text.includes(':') && !match[1] ? `${text}Z` : text) : text;
}

function complete(given: Fields, { now, source, ...defaults }: Defaults): Fields {
  if (given.type === undefined) return { type: 'data', time: now, value: given };
  // Other languages write a field that has no value as null.
  const fields = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const type = String(fields.type);
  fields.time ??= now;
  for (const name of TIME_FIELDS) if (typeof fields[name] === 'string') fields[name] = timeFrom(fields[name]);
  for (const name of MARKET_TYPES.has(type) ? AMOUNTS : [])
    if (typeof fields[name] === 'number') fields[name] = exact(fields[name]);
  if (type === 'bid' || type === 'ask') fields.action ??= 'add';
  if (type === 'log' || type === 'notification' || type === 'suggestion') fields.source ??= source;
  if (!REQUEST_TYPES.has(type)) return fields;
  // Whoever can publish here trades on the emitter's account, and cannot touch a strategy's orders.
  if (type !== 'order') return { requestId: defaults.newId(), ...fields, source };
  const order = fields as unknown as Order;
  return { ...orderFrom(order, order.orderId ?? defaults.newId(), order.time, source) };
}

/** The message in a NATS message's bytes, or what is wrong with them. */
export function readOutsideMessage(data: Uint8Array, defaults: Defaults): Message | string {
  if (data.length > MAX_MESSAGE_BYTES) return `it is over ${grouped(MAX_MESSAGE_BYTES)} bytes`;
  let given: unknown;
  try {
    given = JSON.parse(decoder.decode(data));
  } catch {
    return 'it is not JSON in UTF-8';
  }
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return 'it is not a JSON object';
  try {
    const fields = complete(given as Fields, defaults);
    if (fields.type === 'fixMessage') return 'raw FIX messages are not taken from outside';
    // Through JSON, so that modules are given the same as in a replay.
    return messageFault(fields, 'all') ?? (JSON.parse(JSON.stringify(fields)) as Message);
  } catch (error) {
    return describeError(error);
  }
}

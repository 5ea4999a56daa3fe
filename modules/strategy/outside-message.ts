import { describeError, UserError } from '../../platform/model/errors.ts';
import type { Time } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import { checkTime } from '../../platform/trading/order-spec.ts';

/** The types that carry money. Only the order calls and the brokers may make them, since those check and book them. */
const RESERVED = new Set([
  'order',
  'orderCancel',
  'orderReplace',
  'executionReport',
  'cancelReject',
  'roundTrip',
  'fixMessage',
]);

/** A copy of what a strategy sends, as a message. It goes through JSON, as it would to a journal or another agent. */
export function messageFrom(value: unknown, now: Time): Message {
  let copy: unknown;
  try {
    copy = JSON.parse(JSON.stringify(value) ?? 'null');
  } catch (error) {
    throw new UserError(`only plain data can be sent: ${describeError(error).split('\n')[0]}`);
  }
  const { type, time } = (value ?? {}) as { type?: unknown; time?: Time | Date };
  if (typeof type !== 'string' || RESERVED.has(type)) return { type: 'data', time: now, value: copy };
  return { ...(copy as Message), time: time === undefined ? now : checkTime("an event's time", time) };
}

import type { Time } from './market.ts';
import type { Message } from './messages.ts';

/** The fields of messages that hold a time. */
export const TIME_FIELDS = ['time', 'validUntil', 'openTime', 'exTime', 'fundingTime'] as const;
/** The furthest from 1970 that a `Date` reaches. */
export const MAX_TIME = 8.64e15;

/** ISO 8601 in UTC, with microseconds where the time has them. */
export function isoTime(time: Time): string {
  const whole = Math.floor(time);
  const micros = Math.min(999, Math.round((time - whole) * 1000));
  const text = new Date(whole).toISOString();
  return micros === 0 ? text : `${text.slice(0, -1)}${String(micros).padStart(3, '0')}Z`;
}

/** The inverse of `isoTime`; NaN for text that is no time. */
export function parseIsoTime(text: string): Time {
  const belowMillis = /\.\d{3}(\d+)/.exec(text)?.[1];
  return Date.parse(text) + (belowMillis ? Number(`0.${belowMillis}`) : 0);
}

/** A message with its times as text, as it leaves the agent. */
export function withIsoTimes(message: Message): Record<string, unknown> {
  const fields: Record<string, unknown> = { ...message };
  for (const name of TIME_FIELDS) {
    const value = fields[name];
    if (typeof value === 'number' && Math.abs(value) <= MAX_TIME) fields[name] = isoTime(value);
  }
  return fields;
}

export function toJson(message: Message): string {
  return JSON.stringify(withIsoTimes(message));
}

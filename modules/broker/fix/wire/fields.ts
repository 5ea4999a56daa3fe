import { UserError } from '../../../../platform/model/errors.ts';
import type { Time } from '../../../../platform/model/market.ts';
import { plain } from '../../../../platform/text/format.ts';
import { OPTIONAL_HEADER_TAGS } from './tags.ts';

export const SOH = '\x01';

export type FieldPair = readonly [tag: number, value: string];

/** One field as it goes on the wire; nothing if there is no value. All that is sent is made here, so no text can add a field. */
export function field(tag: number, value: string | number | undefined): string {
  if (value === undefined) return '';
  if (typeof value === 'number') return `${tag}=${plain(value)}${SOH}`;
  // The value is not shown, for it could be a password.
  if (value.includes(SOH)) throw new UserError(`the FIX field ${tag} cannot hold the separator byte \\x01`);
  if (value === '') throw new UserError(`the FIX field ${tag} cannot be empty`);
  return `${tag}=${value}${SOH}`;
}

/** A user's fields, to follow the session's header: those of the header come first, and otherwise the order is kept. */
export function fields(pairs: readonly FieldPair[]): string {
  const isOfBody = ([tag]: FieldPair): number => Number(!OPTIONAL_HEADER_TAGS.includes(tag));
  return pairs
    .toSorted((a, b) => isOfBody(a) - isOfBody(b))
    .map(([tag, value]) => field(tag, value))
    .join('');
}

let lastSecond = NaN;
let lastSecondText = '';

/** A UTCTimestamp with milliseconds, for the years 0 to 9999. */
export function timestamp(time: Time): string {
  const second = Math.floor(time / 1000);
  if (second !== lastSecond) {
    lastSecond = second;
    lastSecondText = new Date(second * 1000).toISOString().slice(0, 20).replaceAll('-', '').replace('T', '-');
  }
  return lastSecondText + String(Math.floor(time) - second * 1000).padStart(3, '0');
}

/** NaN for text that is no UTCTimestamp. Digits past the milliseconds are dropped. */
export function parseTimestamp(text: string): Time {
  const parts = /^(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d{0,9})?$/.exec(text);
  if (parts === null) return NaN;
  const [, year, month, day, hour, minute, second, fraction = '0'] = parts;
  return Date.UTC(+year, +month - 1, +day, +hour, +minute, +second, +fraction.padEnd(3, '0'));
}

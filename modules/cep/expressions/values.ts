import type { Evaluate, Value } from '../frame.ts';
import type { ArithmeticOperator } from '../language/syntax.ts';

const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MONEY = /^([+-]?)[$€£]?(\d{1,3}(?:,\d{3})+|\d+)(\.\d*)?$/;
/** A typographer's minus, and the two ways of accountants. */
const OTHER_MINUS = /^(?:\u2212(.+)|\((.+)\)|(.+)-)$/;
/** The error of a few roundings, as a part of the largest number that went in. */
const DUST = 2 ** -51;

/** Reads numbers as files write them, `$1,234.50` and `(3.5)` included; null for other text. */
export function parseNumber(text: string): number | null {
  const trimmed = text.trim();
  if (PLAIN_NUMBER.test(trimmed)) return Number(trimmed);
  const [, sign, whole, fraction = ''] = MONEY.exec(trimmed.replace(OTHER_MINUS, '-$1$2$3')) ?? [];
  return whole === undefined ? null : Number(sign + whole.replaceAll(',', '') + fraction);
}

export function toNumber(value: Value): number | null {
  return typeof value === 'number' ? value : typeof value === 'string' ? parseNumber(value) : null;
}

export function toText(value: Value): string | null {
  if (value === null || typeof value === 'string') return value;
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

export function toBoolean(value: Value): boolean | null {
  if (typeof value === 'boolean') return value;
  return typeof value === 'string' && /^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : null;
}

/**
 * The decimal that `value` is meant to be, if it is within rounding error of one: 585.34 - 585.33 is 0.01.
 * Any other result, such as a third or a tiny variance, keeps all of its digits.
 */
export function withoutDust(value: number, largest = Math.abs(value)): number {
  const size = Math.abs(value);
  const unit = size < 1e7 ? 1e8 : size < 1e11 ? 1e4 : 1;
  const decimal = Math.round(value * unit) / unit;
  return Math.abs(decimal - value) <= largest * DUST ? decimal + 0 : value;
}

export const ARITHMETIC: Readonly<Record<ArithmeticOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => withoutDust(a + b, Math.max(Math.abs(a), Math.abs(b))),
  '-': (a, b) => withoutDust(a - b, Math.max(Math.abs(a), Math.abs(b))),
  '*': (a, b) => withoutDust(a * b),
  '/': (a, b) => withoutDust(a / b),
  '%'(a, b) {
    const rest = Number.isInteger(a) && Number.isInteger(b) ? (a % b) + 0 : withoutDust(a % b, Math.abs(a));
    return Math.abs(rest) === Math.abs(b) ? 0 : rest;
  },
};

/** Negative, 0 or positive; NaN for values that have no order. Text goes by its code units, whatever the locale. */
export function compare(a: NonNullable<Value>, b: NonNullable<Value>): number {
  if (a === b) return 0;
  if (typeof a !== typeof b || typeof a === 'object') return NaN;
  return a < b ? -1 : a > b ? 1 : NaN;
}

/** For values of unknown type, such as a CSV's cells: two that read as numbers are compared as numbers. */
export function compareLoosely(a: NonNullable<Value>, b: NonNullable<Value>): number {
  const first = toNumber(a);
  const second = first === null ? null : toNumber(b);
  return first === null || second === null ? compare(a, b) : compare(first, second);
}

/** One value that is equal, as a key of a `Map`, where all the parts are. */
export function keyOf(parts: readonly Evaluate[]): Evaluate {
  if (parts.length === 0) return () => null;
  if (parts.length === 1) return parts[0];
  return (frame) => JSON.stringify(parts.map((part) => part(frame)));
}

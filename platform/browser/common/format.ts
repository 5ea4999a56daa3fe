import { exact } from '../../model/decimal.ts';
import { grouped } from '../../text/format.ts';

export const amount = (value: number): string => grouped(exact(value));
export const money = (value: number): string => grouped(Math.abs(value) < 0.005 ? 0 : value, 2);
/** For numbers that were computed, whose last digits mean nothing. */
export const rounded = (value: number): string =>
  Math.abs(value) >= 1000 ? grouped(Number(value.toFixed(2))) : grouped(Number(value.toPrecision(6)));

export const signClass = (value = 0): string => (value > 0 ? 'up' : value < 0 ? 'down' : '');

/** In UTC. The last millisecond of a day, which is the time of a daily bar, shows as the date alone. */
export function dateTime(time: number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return '';
  return date
    .toISOString()
    .replace(/T23:59:59\.999Z|Z/, '')
    .replace('T', ' ');
}

export const timeOfDay = (time: number): string => dateTime(time).slice(11, 19) || dateTime(time);

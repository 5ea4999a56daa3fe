import { UserError } from '../model/errors.ts';
import { quote } from './format.ts';

/** Reads `HH:MM` or `HH:MM:SS`, up to 24:00, as milliseconds after midnight. */
export function parseTimeOfDay(text: string): number {
  const [, hours, minutes, seconds = 0] = /^(\d?\d):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  const ms = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  if (!(ms <= 86_400_000)) throw new UserError(`${quote(String(text))} is not a time of day such as 17:30`);
  return ms;
}

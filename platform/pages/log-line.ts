import type { Time } from '../model/market.ts';
import type { Log, Notification } from '../model/messages.ts';
import { type Layout, nameOf } from './table.ts';

export interface LogLine {
  readonly time: Time;
  readonly level: string;
  readonly source: string;
  readonly message: string;
}

export function logLine(message: Log | Notification): LogLine {
  if (message.type === 'log') return message;
  const { time, priority, source, subject, body } = message;
  const parts = [subject, body].filter((part) => typeof part === 'string' && part !== '');
  return { time, level: priority, source, message: parts.join(': ') };
}

export const LOG_LAYOUT: Layout<LogLine> = [
  ['Time', 'time', ({ time }) => time],
  ['Level', 'tag', ({ level }) => level],
  ['From', 'text', ({ source }) => nameOf(source)],
  ['Message', 'prose', ({ message }) => message],
];

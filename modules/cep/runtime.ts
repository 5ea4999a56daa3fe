import type { Observable } from 'rxjs';
import type { Time } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { Schema } from './event-types.ts';
import type { Schedule } from './schedule.ts';

/** What the statements of one request have of their namespace. */
export interface Runtime {
  readonly schedule: Schedule;
  /** The types that statements have declared in the namespace. */
  readonly declared: Map<string, Schema>;
  /** Counts the events so far, the one at hand included. */
  serial(): number;
  /** Whether all that flowed into the namespace has come to its end, as a file does. */
  hasRunDry(): boolean;
  /** The agent's clock. */
  now(): Time;
  events(schema: Schema): Observable<Message>;
  /** Hands an event to every statement of the namespace, once the event at hand is done with. */
  insert(topic: string, event: Message): void;
  warn(message: string): void;
}

/** Checks a request, and gives its output. Nothing runs until that is subscribed to. */
export type Language = (text: string, runtime: Runtime) => Observable<Message>;

import type { Time } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import type { Group } from './results/groups.ts';

/** Null stands for whatever is missing or unknown. */
export type Value = number | string | boolean | object | null;

export const NONE: readonly never[] = [];

/** An event on its way through one statement. Expressions are worked out on it. */
export class Frame {
  /** What `prev` and `prior` found when the event arrived. In a pattern's filter, the events tagged so far. */
  earlier: readonly Value[] = NONE;
  /** In a join, the event of the second stream. */
  partner: Frame | undefined = undefined;
  /** Set once it has passed `where`. */
  group: Group | undefined = undefined;

  constructor(public event: Message) {}
}

/** What a window or a join reports in one step: Esper's insert stream and remove stream. */
export interface Change {
  readonly entered: readonly Frame[];
  readonly left: readonly Frame[];
}

export type Evaluate<Result = Value> = (frame: Frame) => Result;

export function rowOf(values: Record<string, Value>, time: Time): Message {
  return { type: 'row', time, values };
}

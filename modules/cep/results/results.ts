import type { Message } from '../../../platform/model/messages.ts';
import { type Change, type Evaluate, type Frame, NONE, type Value } from '../frame.ts';
import type { Group, Groups } from './groups.ts';

/** A message that is ready to go out, with what `output` and `order by` need to know of it. */
export interface Result {
  readonly message: Message;
  readonly group: Group;
  readonly sortKeys: readonly Value[];
}

export interface ResultSettings {
  /** Set if the statement selects only aggregates and what it groups by. Otherwise it gives a row for each event. */
  readonly isRowPerGroup: boolean;
  readonly isGrouped: boolean;
  /** Whether a group gives a row when events only leave it. */
  readonly reportsLeaving: boolean;
  readonly having: Evaluate<boolean> | undefined;
  readonly project: Evaluate<Message | null>;
  readonly passesEvent: boolean;
  readonly sortKeys: readonly Evaluate[];
}

/** Decides which rows a statement gives. They show the aggregates as they are after the whole change. */
export class Results {
  private changes = 0;

  constructor(
    readonly groups: Groups,
    readonly settings: ResultSettings,
  ) {}

  /** The rows for a change that the groups have taken in. */
  of({ entered, left }: Change): Result[] {
    const results: Result[] = [];
    const { isRowPerGroup, reportsLeaving } = this.settings;
    this.changes++;
    this.collect(entered, results);
    if (isRowPerGroup && reportsLeaving) this.collect(left, results);
    return results;
  }

  /** The rows for these events, or for groups by their latest events, as things stand. */
  current(frames: Iterable<Frame>): Result[] {
    const results: Result[] = [];
    for (const frame of frames) this.add(frame, results);
    return results;
  }

  private collect(frames: readonly Frame[], results: Result[]): void {
    for (let index = 0; index < frames.length; index++) {
      const { group } = frames[index];
      if (group === undefined) continue;
      if (!this.settings.isRowPerGroup) this.add(frames[index], results);
      else if (group.reportedIn !== this.changes) {
        group.reportedIn = this.changes;
        this.add(group.latest, results);
      }
    }
  }

  private add(frame: Frame, results: Result[]): void {
    const { having, project, sortKeys } = this.settings;
    const message = having === undefined || having(frame) ? project(frame) : null;
    if (message === null) return;
    results.push({ message, group: frame.group!, sortKeys: sortKeys.length > 0 ? keysOf(frame, sortKeys) : NONE });
  }
}

function keysOf(frame: Frame, sortKeys: readonly Evaluate[]): Value[] {
  return sortKeys.map((key) => key(frame));
}

import type { Change, Evaluate, Frame, Value } from '../frame.ts';
import { MAX_GROUPS } from '../limits.ts';
import type { Aggregate } from './aggregates.ts';
import type { Aggregator } from './aggregators.ts';

/** The events of one key of `group by`. A statement with no such clause has one group. */
export class Group {
  /** How many events are in it. */
  size = 0;
  /** The number of the last change that gave a row for it. */
  reportedIn = 0;
  /** For `output first`: the time at which it may give a row again, or how many rows away that is. */
  quietUntil = -Infinity;

  constructor(
    readonly key: Value,
    readonly aggregators: readonly Aggregator[],
    /** The last event to have entered. */
    public latest: Frame,
  ) {}
}

export interface GroupSettings {
  readonly where: Evaluate<boolean> | undefined;
  readonly keyOf: Evaluate;
  readonly aggregates: readonly Aggregate[];
  /** A group is forgotten when its last event leaves, unless this is set. */
  readonly keepsEmpty: boolean;
  readonly tooMany: () => Error;
}

/** Applies `where`, and keeps the aggregates of each group up to date. */
export class Groups {
  readonly byKey = new Map<Value, Group>();
  /** How many events of the last change got past `where`. */
  entered = 0;
  left = 0;

  constructor(private readonly settings: GroupSettings) {}

  apply({ entered, left }: Change): void {
    this.entered = this.left = 0;
    for (let index = 0; index < left.length; index++) this.remove(left[index]);
    for (let index = 0; index < entered.length; index++) this.add(entered[index]);
    if (this.settings.keepsEmpty) return;
    for (let index = 0; index < left.length; index++) {
      const { group } = left[index];
      if (group?.size === 0) this.byKey.delete(group.key);
    }
  }

  private add(frame: Frame): void {
    const { where, keyOf, aggregates } = this.settings;
    if (where !== undefined && !where(frame)) return;
    const key = keyOf(frame);
    const group = (frame.group = this.byKey.get(key) ?? this.open(key, frame));
    this.entered++;
    group.size++;
    group.latest = frame;
    for (let index = 0; index < aggregates.length; index++) {
      const value = aggregates[index].input(frame);
      if (value !== undefined) group.aggregators[index].add(value, frame);
    }
  }

  private remove(frame: Frame): void {
    const { aggregates } = this.settings;
    const { group } = frame;
    if (group === undefined) return;
    this.left++;
    group.size--;
    for (let index = 0; index < aggregates.length; index++) {
      const value = aggregates[index].input(frame);
      if (value !== undefined) group.aggregators[index].remove(value, frame);
    }
  }

  private open(key: Value, frame: Frame): Group {
    if (this.byKey.size === MAX_GROUPS) throw this.settings.tooMany();
    const aggregators = this.settings.aggregates.map(({ make }) => make());
    const group = new Group(key, aggregators, frame);
    this.byKey.set(key, group);
    return group;
  }
}

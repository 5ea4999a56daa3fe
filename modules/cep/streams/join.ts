import { map, merge, type Observable } from 'rxjs';
import type { Compilation } from '../compilation.ts';
import { type Change, type Evaluate, Frame, type Value } from '../frame.ts';
import type { Node } from '../language/syntax.ts';
import { MAX_HELD } from '../limits.ts';
import { step } from '../step.ts';

export interface JoinedStream {
  readonly changes: Observable<Change>;
  /** Only events with the same key can be a pair. */
  readonly keyOf: Evaluate;
  /** Its events are paired on arrival and then forgotten, and the other stream's arrivals give nothing. */
  readonly isUnidirectional: boolean;
}

interface JoinSettings {
  readonly compilation: Compilation;
  readonly node: Node;
  readonly reportsLeaving: boolean;
}

/** What one stream's window holds. */
class Side {
  readonly arriving = new Set<Frame>();
  readonly leaving: Frame[] = [];
  /** The pairs that each event is in, if those are kept. */
  readonly pairs = new Map<Frame, Map<Frame, Frame>>();
  private readonly byKey = new Map<Value, Set<Frame>>();

  constructor(readonly stream: JoinedStream) {}

  note({ entered, left }: Change): void {
    for (const frame of entered) this.arriving.add(frame);
    for (const frame of left) if (!this.arriving.delete(frame)) this.leaving.push(frame);
  }

  withKey(key: Value): Iterable<Frame> {
    return this.byKey.get(key) ?? [];
  }

  add(frame: Frame, key: Value): void {
    if (!this.byKey.get(key)?.add(frame)) this.byKey.set(key, new Set([frame]));
  }

  remove(frame: Frame): void {
    const key = this.stream.keyOf(frame);
    const frames = this.byKey.get(key)!;
    frames.delete(frame);
    if (frames.size === 0) this.byKey.delete(key);
    this.pairs.delete(frame);
  }

  link(frame: Frame, partner: Frame, pair: Frame): void {
    if (!this.pairs.get(frame)?.set(partner, pair)) this.pairs.set(frame, new Map([[partner, pair]]));
  }
}

/** An inner join. The changes that one event makes to both windows count as one, so an event can pair with itself. */
class Join {
  readonly sides: readonly [Side, Side];
  private readonly isUnidirectional: boolean;
  private readonly keepsPairs: boolean;
  private keptPairs = 0;
  /** Of a unidirectional join: the last event's pairs, which the next one's replace. */
  private lastPairs: Frame[] = [];

  constructor(
    first: JoinedStream,
    second: JoinedStream,
    private readonly settings: JoinSettings,
  ) {
    this.sides = [new Side(first), new Side(second)];
    this.isUnidirectional = first.isUnidirectional || second.isUnidirectional;
    this.keepsPairs = settings.reportsLeaving && !this.isUnidirectional;
  }

  /** Takes in what the sides have noted. Undefined if no pair came or went. */
  settle(): Change | undefined {
    const [first, second] = this.sides;
    const entered: Frame[] = [];
    let left: Frame[] = [];
    this.takeOut(first, second, left);
    this.takeOut(second, first, left);
    const [earlier, later] = first.stream.isUnidirectional ? [second, first] : [first, second];
    this.takeIn(earlier, later, entered);
    this.takeIn(later, earlier, entered);
    if (entered.length + left.length === 0) return undefined;
    if (this.keepsPairs) this.keptPairs += entered.length;
    if (this.isUnidirectional) [left, this.lastPairs] = [this.lastPairs, entered];
    return { entered, left };
  }

  private takeOut(side: Side, other: Side, left: Frame[]): void {
    for (const frame of side.leaving.splice(0)) {
      for (const [partner, pair] of side.pairs.get(frame) ?? []) {
        other.pairs.get(partner)!.delete(frame);
        this.keptPairs--;
        left.push(pair);
      }
      side.remove(frame);
    }
  }

  private takeIn(side: Side, other: Side, entered: Frame[]): void {
    const { compilation, node } = this.settings;
    for (const frame of side.arriving) {
      const key = side.stream.keyOf(frame);
      if (!side.stream.isUnidirectional) side.add(frame, key);
      for (const partner of other.withKey(key)) {
        const pair = side === this.sides[0] ? pairOf(frame, partner) : pairOf(partner, frame);
        if (entered.push(pair) + this.keptPairs > MAX_HELD)
          throw compilation.tooMany(node, MAX_HELD, 'pairs in this join');
        if (!this.keepsPairs) continue;
        side.link(frame, partner, pair);
        other.link(partner, frame, pair);
      }
    }
    side.arriving.clear();
  }
}

function pairOf(first: Frame, second: Frame): Frame {
  const pair = new Frame(first.event);
  pair.earlier = first.earlier;
  pair.partner = second;
  return pair;
}

export function join(first: JoinedStream, second: JoinedStream, settings: JoinSettings): Observable<Change> {
  const { schedule } = settings.compilation.runtime;
  const tagged = [first, second].map(({ changes }, index) => changes.pipe(map((change) => ({ change, index }))));
  return merge(...tagged).pipe(
    step((out) => {
      const state = new Join(first, second, settings);
      let isDue = false;
      const settle = (): void => {
        isDue = false;
        const change = state.settle();
        if (change !== undefined) out.next(change);
      };
      return ({ change, index }) => {
        state.sides[index].note(change);
        if (!isDue) schedule.defer(settle);
        isDue = true;
      };
    }),
  );
}

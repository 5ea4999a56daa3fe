import { type HeapEntry, TimerHeap } from '../../../platform/kernel/timer-heap.ts';
import type { Tally } from '../compilation.ts';
import { Deque } from '../deque.ts';
import type { Value } from '../frame.ts';

/** The state of one aggregate for one group. A value is removed with the same `token` that it was added with. */
export interface Aggregator<Item = Value> {
  add(value: Item, token: Token): void;
  remove(value: Item, token: Token): void;
  value(): Value;
}

/** The event's frame, or under `distinct` the value itself. */
type Token = Value;

/** Whether `a` goes before `b` as the result. */
export type Beats = (a: number | string, b: number | string) => boolean;

export class Count implements Aggregator {
  private count = 0;

  add(): void {
    this.count++;
  }

  remove(): void {
    this.count--;
  }

  value(): number {
    return this.count;
  }
}

/** `min`, `max`, `first` or `last` of a stream that nothing leaves. */
export class Champion<Item extends Value> implements Aggregator<Item> {
  private best: Item | undefined;

  constructor(private readonly beats: (a: Item, b: Item) => boolean) {}

  add(value: Item): void {
    if (this.best === undefined || this.beats(value, this.best)) this.best = value;
  }

  remove(): void {}

  value(): Value {
    return this.best ?? null;
  }
}

/** `min` or `max` of values that leave in order. It keeps only those that no later one beats, so each costs the same. */
export class SlidingExtreme implements Aggregator<number | string> {
  private readonly candidates = new Deque<number | string>();

  constructor(private readonly beats: Beats) {}

  add(value: number | string): void {
    const { candidates } = this;
    while (candidates.length > 0 && this.beats(value, candidates.back(0)!)) candidates.pop();
    candidates.push(value);
  }

  remove(value: number | string): void {
    if (this.candidates.at(0) === value) this.candidates.shift();
  }

  value(): Value {
    return this.candidates.at(0) ?? null;
  }
}

/** `min` (`sign` 1) or `max` (-1) of numbers that leave in any order. */
export class HeapExtreme implements Aggregator<number> {
  private readonly heap = new TimerHeap<HeapEntry>();
  private readonly entries = new Map<Token, HeapEntry>();

  constructor(private readonly sign: 1 | -1) {}

  add(value: number, token: Token): void {
    const entry = { time: this.sign * value, sequence: 0, index: -1 };
    this.entries.set(token, entry);
    this.heap.add(entry);
  }

  remove(_: number, token: Token): void {
    this.heap.remove(this.entries.get(token)!);
    this.entries.delete(token);
  }

  value(): Value {
    const { first } = this.heap;
    return first === undefined ? null : this.sign * first.time;
  }
}

/** `min` or `max` of texts that leave in any order. */
export class ScannedExtreme implements Aggregator<string> {
  private readonly texts = new Map<Token, string>();

  constructor(private readonly beats: Beats) {}

  add(value: string, token: Token): void {
    this.texts.set(token, value);
  }

  remove(_: string, token: Token): void {
    this.texts.delete(token);
  }

  value(): Value {
    let best: string | null = null;
    for (const text of this.texts.values()) if (best === null || this.beats(text, best)) best = text;
    return best;
  }
}

/** Hands each different value on once, for as long as any event has it. */
export class Distinct implements Aggregator {
  private readonly counts = new Map<Value, number>();

  constructor(
    private readonly inner: Aggregator,
    private readonly countValues: Tally,
  ) {}

  add(value: Value): void {
    const count = this.counts.get(value) ?? 0;
    this.counts.set(value, count + 1);
    if (count > 0) return;
    this.countValues(1);
    this.inner.add(value, value);
  }

  remove(value: Value): void {
    const count = this.counts.get(value)! - 1;
    if (count > 0) return void this.counts.set(value, count);
    this.counts.delete(value);
    this.countValues(-1);
    this.inner.remove(value, value);
  }

  value(): Value {
    return this.inner.value();
  }
}

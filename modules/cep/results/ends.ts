import { Deque } from '../deque.ts';
import type { Value } from '../frame.ts';
import type { Aggregator } from './aggregators.ts';

export type End = 'first' | 'last';

/** `first` or `last` of values that leave in order. */
export class SlidingEnd implements Aggregator {
  private readonly values = new Deque<Value>();

  constructor(private readonly end: End) {}

  add(value: Value): void {
    this.values.push(value);
  }

  remove(): void {
    this.values.shift();
  }

  value(): Value {
    return (this.end === 'first' ? this.values.at(0) : this.values.back(0)) ?? null;
  }
}

class Link {
  older: Link = this;
  newer: Link = this;

  constructor(readonly value: Value) {}
}

/** `first` or `last` of values that leave in any order. They are in a ring, whose own link holds null. */
export class LinkedEnd implements Aggregator {
  private readonly ring = new Link(null);
  private readonly links = new Map<Value, Link>();

  constructor(private readonly end: End) {}

  add(value: Value, token: Value): void {
    const { ring } = this;
    const link = new Link(value);
    link.older = ring.older;
    link.newer = ring;
    ring.older.newer = link;
    ring.older = link;
    this.links.set(token, link);
  }

  remove(_: Value, token: Value): void {
    const { older, newer } = this.links.get(token)!;
    older.newer = newer;
    newer.older = older;
    this.links.delete(token);
  }

  value(): Value {
    return (this.end === 'first' ? this.ring.newer : this.ring.older).value;
  }
}

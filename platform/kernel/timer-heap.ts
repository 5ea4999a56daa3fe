import type { Time } from '../model/market.ts';

export interface HeapEntry {
  time: Time;
  /** Breaks ties: entries of one time leave in the order in which they came. */
  readonly sequence: number;
  /** The entry's place in the heap, or -1; it makes removal O(log n). */
  index: number;
}

const before = (a: HeapEntry, b: HeapEntry): boolean =>
  a.time < b.time || (a.time === b.time && a.sequence < b.sequence);

/** A binary min-heap from which any entry can be removed. */
export class TimerHeap<Entry extends HeapEntry> {
  private readonly entries: Entry[] = [];

  get first(): Entry | undefined {
    return this.entries.length > 0 ? this.entries[0] : undefined;
  }

  all(): Entry[] {
    return [...this.entries];
  }

  add(entry: Entry): void {
    this.entries.push(entry);
    this.settle(entry, this.entries.length - 1);
  }

  remove(entry: Entry): void {
    if (entry.index < 0) return;
    const last = this.entries.pop()!;
    if (last !== entry) this.settle(last, entry.index);
    entry.index = -1;
  }

  private settle(entry: Entry, start: number): void {
    const { entries } = this;
    let index = start;
    while (index > 0 && before(entry, entries[(index - 1) >> 1])) index = this.move((index - 1) >> 1, index);
    for (let child = 2 * index + 1; child < entries.length; child = 2 * index + 1) {
      if (child + 1 < entries.length && before(entries[child + 1], entries[child])) child++;
      if (!before(entries[child], entry)) break;
      index = this.move(child, index);
    }
    entries[index] = entry;
    entry.index = index;
  }

  private move(from: number, to: number): number {
    this.entries[to] = this.entries[from];
    this.entries[to].index = to;
    return from;
  }
}

/** A queue in a ring that grows. Both of its ends, and any place in it, are reached in constant time. */
export class Deque<Item> {
  length = 0;
  private items: (Item | undefined)[] = [undefined, undefined];
  private start = 0;

  /** Counts from the oldest; undefined outside the queue. */
  at(index: number): Item | undefined {
    return index >= 0 && index < this.length ? this.items[this.place(index)] : undefined;
  }

  /** Counts from the newest. */
  back(index: number): Item | undefined {
    return this.at(this.length - 1 - index);
  }

  push(item: Item): void {
    if (this.length === this.items.length) {
      this.items = Array.from({ length: 2 * this.length }, (_, index) => this.at(index));
      this.start = 0;
    }
    this.items[this.place(this.length++)] = item;
  }

  shift(): Item {
    const item = this.take(this.start);
    this.start = this.place(1);
    return item;
  }

  pop(): Item {
    return this.take(this.place(this.length - 1));
  }

  private take(place: number): Item {
    const item = this.items[place]!;
    this.items[place] = undefined;
    this.length--;
    return item;
  }

  private place(index: number): number {
    return (this.start + index) & (this.items.length - 1);
  }
}

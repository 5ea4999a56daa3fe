/** Up to this many entries are quicker to scan and to move one by one than by bisection and `copyWithin`. */
const NEAR = 24;
const FIRST_CAPACITY = 8;

/**
 * Values in the order of their numeric keys, made for many changes near the greatest key.
 * What moves on a change is only numbers: moving references costs the collector a note for each.
 */
export class SortedKeys<Value> {
  count = 0;
  private keys = new Float64Array(FIRST_CAPACITY);
  /** Where each key's value lies in `values`. From `count` on, the places that are free. */
  private slots = Int32Array.from({ length: FIRST_CAPACITY }, (_, slot) => slot);
  private readonly values: (Value | undefined)[] = Array.from({ length: FIRST_CAPACITY }, () => undefined);

  /** Counting from the greatest key, which is at depth 0. */
  atDepth(depth: number): Value | undefined {
    return depth < this.count ? this.values[this.slots[this.count - 1 - depth]] : undefined;
  }

  /** Where `key` stands or would stand. */
  indexFor(key: number): number {
    const { keys, count } = this;
    let high = count;
    if (count <= NEAR || keys[count - NEAR] < key) {
      while (high > 0 && keys[high - 1] >= key) high--;
      return high;
    }
    let low = 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The value at `index`, if its key is `key`. */
  find(index: number, key: number): Value | undefined {
    return index < this.count && this.keys[index] === key ? this.values[this.slots[index]] : undefined;
  }

  insert(index: number, key: number, value: Value): void {
    if (this.count === this.keys.length) this.grow();
    const { keys, slots } = this;
    const end = this.count++;
    const slot = slots[end];
    if (end - index > NEAR) {
      keys.copyWithin(index + 1, index, end);
      slots.copyWithin(index + 1, index, end);
    } else {
      for (let to = end; to > index; to--) {
        keys[to] = keys[to - 1];
        slots[to] = slots[to - 1];
      }
    }
    keys[index] = key;
    slots[index] = slot;
    this.values[slot] = value;
  }

  remove(index: number): void {
    const { keys, slots } = this;
    const end = --this.count;
    const slot = slots[index];
    if (end - index > NEAR) {
      keys.copyWithin(index, index + 1, end + 1);
      slots.copyWithin(index, index + 1, end + 1);
    } else {
      for (let to = index; to < end; to++) {
        keys[to] = keys[to + 1];
        slots[to] = slots[to + 1];
      }
    }
    slots[end] = slot;
    this.values[slot] = undefined;
  }

  private grow(): void {
    const { keys, slots, count } = this;
    this.keys = new Float64Array(2 * count);
    this.keys.set(keys);
    this.slots = Int32Array.from({ length: 2 * count }, (_, slot) => (slot < count ? slots[slot] : slot));
    while (this.values.length < 2 * count) this.values.push(undefined);
  }
}

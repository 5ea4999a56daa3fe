/** A map that remembers at least its last `size` entries, and at most twice as many. */
export class Window<Key, Value> {
  private newer = new Map<Key, Value>();
  private older = new Map<Key, Value>();

  constructor(private readonly size: number) {}

  get(key: Key): Value | undefined {
    return this.newer.get(key) ?? this.older.get(key);
  }

  set(key: Key, value: Value): void {
    if (this.newer.size >= this.size) [this.older, this.newer] = [this.newer, new Map<Key, Value>()];
    this.newer.set(key, value);
  }

  delete(key: Key): void {
    this.newer.delete(key);
    this.older.delete(key);
  }

  /** Oldest first. */
  values(): Value[] {
    return [...new Map([...this.older, ...this.newer]).values()];
  }
}

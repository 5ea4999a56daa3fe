/** Users' code may hand over anything for an id. */
const isAfter = (id: unknown, other: string): boolean =>
  typeof id === 'string' && (id.length === other.length ? id > other : id.length > other.length);

/**
 * The last `size` entries, by id. Most are never asked for, and a `Map` costs more than all else in an order's life.
 * So they are indexed only when one is looked for, and an id that counts beyond all before it is known to be new.
 */
export class Archive<Value> {
  private readonly ids: string[] = [];
  private readonly values: Value[] = [];
  private count = 0;
  private greatest = '';
  /** The number of each id's latest entry, among the first `indexed`. */
  private readonly index = new Map<string, number>();
  private indexed = 0;

  constructor(private readonly size: number) {}

  /** The value that the next `set` will push out. */
  get doomed(): Value | undefined {
    return this.count < this.size ? undefined : this.values[this.count % this.size];
  }

  get(id: string): Value | undefined {
    if (isAfter(id, this.greatest)) return undefined;
    const { ids, index, size, count } = this;
    for (let entry = Math.max(this.indexed, count - size); entry < count; entry++) index.set(ids[entry % size], entry);
    this.indexed = count;
    const entry = index.get(id);
    return entry === undefined || entry < count - size ? undefined : this.values[entry % size];
  }

  set(id: string, value: Value): void {
    const { ids, index } = this;
    const slot = this.count % this.size;
    const oldest = this.count++ - this.size;
    if (oldest >= 0 && index.size > 0 && index.get(ids[slot])! <= oldest) index.delete(ids[slot]);
    ids[slot] = id;
    this.values[slot] = value;
    if (isAfter(id, this.greatest)) this.greatest = id;
  }
}

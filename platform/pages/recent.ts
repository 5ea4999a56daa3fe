/** The last items of a list that has no bound. */
export class Recent<Item> {
  total = 0;
  private readonly ring: Item[] = [];

  constructor(private readonly size: number) {}

  add(item: Item): void {
    this.ring[this.total++ % this.size] = item;
  }

  /** Oldest first. */
  values(): Item[] {
    const oldest = this.total % this.size;
    return [...this.ring.slice(oldest), ...this.ring.slice(0, oldest)];
  }
}

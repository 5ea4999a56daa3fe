import { BookSide, type Level, type RestingOrder } from '../../../platform/book/book-side.ts';
import type { Side } from '../../../platform/model/market.ts';
import type { SimulatedOrder } from './simulated-order.ts';

/** Simulated orders by price and then by time: the highest price first on the side `buy`, the lowest on `sell`. */
export class Ladder {
  readonly prices: BookSide;
  private readonly sign: number;
  /** The first price times `sign`, kept at hand because every feed message is held against it. NaN when empty. */
  private firstKey = NaN;
  private readonly places = new Map<SimulatedOrder, RestingOrder>();
  private readonly owners = new Map<RestingOrder, SimulatedOrder>();

  constructor(side: Side) {
    this.prices = new BookSide(side);
    this.sign = side === 'buy' ? 1 : -1;
  }

  /** Whether the first order stands at `price` or before it. */
  reaches(price: number): boolean {
    return this.firstKey >= price * this.sign;
  }

  /** Whether the first order stands strictly before `price`. */
  passes(price: number): boolean {
    return this.firstKey > price * this.sign;
  }

  /** Of a ladder that is not empty. */
  get first(): SimulatedOrder {
    return this.owners.get(this.prices.best!.first!)!;
  }

  get firstPrice(): number {
    return this.firstKey * this.sign;
  }

  priceOf(working: SimulatedOrder): number | undefined {
    return this.places.get(working)?.level.price;
  }

  *ordersAt(level: Level | undefined): Generator<SimulatedOrder> {
    for (let place = level?.first; place !== undefined; place = place.next) yield this.owners.get(place)!;
  }

  add(working: SimulatedOrder, price: number): void {
    const place = this.prices.insert(0, 0, price, working.leaves);
    this.places.set(working, place);
    this.owners.set(place, working);
    this.noteFirst();
  }

  /** An order that is not on the ladder is left alone. A size of 0 takes it off. */
  resize(working: SimulatedOrder, size: number): void {
    const place = this.places.get(working);
    if (place === undefined) return;
    this.prices.resize(place, size);
    if (size > 0) return;
    this.places.delete(working);
    this.owners.delete(place);
    this.noteFirst();
  }

  remove(working: SimulatedOrder): void {
    this.resize(working, 0);
  }

  private noteFirst(): void {
    this.firstKey = (this.prices.best?.price ?? NaN) * this.sign;
  }
}

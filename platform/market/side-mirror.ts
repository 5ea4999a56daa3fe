import type { Side } from '../model/market.ts';
import type { FeedWriter } from './tape-writer.ts';

/** For a source that shows a whole side of a book each time: writes only the levels that differ from the last showing. */
export class SideMirror {
  /** Prices and sizes in turn, best first. */
  private before: number[] = [];
  private now: number[] = [];
  private beforeLength = 0;
  private nowLength = 0;
  private readonly sign: number;

  constructor(
    private readonly symbol: string,
    private readonly side: Side,
  ) {
    this.sign = side === 'buy' ? 1 : -1;
  }

  /** Shows the next level, best first. False, and nothing is shown, if it is not worse than the last. */
  show(price: number, size: number): boolean {
    if (this.nowLength > 0 && (this.now[this.nowLength - 2] - price) * this.sign <= 0) return false;
    this.now[this.nowLength++] = price;
    this.now[this.nowLength++] = size;
    return true;
  }

  /**
   * Ends a showing. The level at `touchedPrice` is written even if it looks the same, since another update has changed it.
   * It goes from the worst level to the best, which is the cheap way to fill a book.
   */
  write(writer: Pick<FeedWriter, 'level'>, touchedPrice = NaN): void {
    const { before, now, symbol, side, sign } = this;
    let isTouchedWritten = Number.isNaN(touchedPrice);
    for (let old = this.beforeLength - 2, next = this.nowLength - 2; old >= 0 || next >= 0;) {
      const order = old < 0 ? 1 : next < 0 ? -1 : (before[old] - now[next]) * sign;
      const price = order < 0 ? before[old] : now[next];
      const size = order < 0 ? 0 : now[next + 1];
      if (order !== 0 || size !== before[old + 1] || price === touchedPrice) writer.level(symbol, side, price, size);
      isTouchedWritten ||= price === touchedPrice;
      if (order <= 0) old -= 2;
      if (order >= 0) next -= 2;
    }
    if (!isTouchedWritten) writer.level(symbol, side, touchedPrice, 0);
    this.before = now;
    this.now = before;
    this.beforeLength = this.nowLength;
    this.nowLength = 0;
  }
}

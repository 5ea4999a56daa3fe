import { exact } from '../model/decimal.ts';
import { UserError } from '../model/errors.ts';
import type { Side } from '../model/market.ts';
import type { BookLevel } from './book.ts';

/** Strategies in plain JavaScript can pass anything; `'bid'` must not quietly mean the other side. */
export function checkSide(side: Side): Side {
  if (side !== 'buy' && side !== 'sell') throw new UserError(`a side is 'buy' or 'sell', not ${JSON.stringify(side)}`);
  return side;
}

interface Depth {
  readonly volume: number;
  /** The best level is at depth 0. */
  atDepth(depth: number): BookLevel | undefined;
}

export function quartileOf(side: Depth, quarters: number): number {
  if (quarters !== 1 && quarters !== 2 && quarters !== 3 && quarters !== 4) {
    throw new UserError(`a quartile is 1, 2, 3 or 4, not ${JSON.stringify(quarters) ?? quarters}`);
  }
  const wanted = (side.volume * quarters) / 4;
  let left = wanted;
  let paid = 0;
  for (let depth = 0, level; left > 0 && (level = side.atDepth(depth)) !== undefined; depth++) {
    const { price, size } = level;
    paid += price * Math.min(size, left);
    left -= size;
  }
  return exact(paid / wanted);
}

export function weightedAverageOf(...sides: (readonly BookLevel[])[]): number {
  let paid = 0;
  let volume = 0;
  for (const levels of sides) {
    for (const { price, size } of levels) {
      paid += price * size;
      volume += size;
    }
  }
  return exact(paid / volume);
}

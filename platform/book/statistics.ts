import { exact } from '../model/decimal.ts';
import { UserError } from '../model/errors.ts';
import type { Side } from '../model/market.ts';
import type { BookLevel } from './book.ts';

/** Strategies in plain JavaScript can pass anything; `'bid'` must not quietly mean the other side. */
export function checkSide(side: Side): Side {
  if (side !== 'buy' && side !== 'sell') throw new UserError(`a side is 'buy' or 'sell', not ${JSON.stringify(side)}`);
  return side;
}

/** The quartile of a side with the given `volume`, whose levels are in `worstFirst` order. */
export function quartileOf(worstFirst: readonly BookLevel[], volume: number, quarters: number): number {
  if (quarters !== 1 && quarters !== 2 && quarters !== 3 && quarters !== 4) {
    throw new UserError(`a quartile is 1, 2, 3 or 4, not ${JSON.stringify(quarters) ?? quarters}`);
  }
  const wanted = (volume * quarters) / 4;
  let left = wanted;
  let paid = 0;
  for (let index = worstFirst.length - 1; index >= 0 && left > 0; index--) {
    const { price, size } = worstFirst[index];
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

import { exact } from '../../platform/model/decimal.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Side } from '../../platform/model/market.ts';

/** What a sizer is told about an order that has no quantity. */
export interface SizerInput {
  readonly symbol: string;
  readonly side: Side;
  /** The last price; NaN if there is none yet. */
  readonly price: number;
  /** What is held of the symbol; negative if it is short. */
  readonly position: number;
  readonly cash: number;
  readonly value: number;
}

/** Gives the quantity of an order that has none. With 0, no order is sent. */
export type Sizer = (input: SizerInput) => number;

function checkPositive(name: string, value: number): void {
  if (!Number.isFinite(value) || value <= 0) throw new UserError(`${name} has to be above 0, not ${String(value)}`);
}

/** Always `stake`, or with `tranches` that share of it, rounded down. */
export function fixedSizer(stake: number, tranches = 1): Sizer {
  checkPositive("fixedSizer's stake", stake);
  checkPositive("fixedSizer's tranches", tranches);
  return () => (tranches === 1 ? stake : Math.floor(stake / tranches));
}

/** `stake` when flat, and else twice that, to reverse the position. */
export function reversingSizer(stake: number): Sizer {
  checkPositive("reversingSizer's stake", stake);
  return ({ position }) => (position === 0 ? stake : 2 * stake);
}

/** When flat, what a fraction of the cash buys (0.2 is 20%), in `whole` units if you wish. Else the position's size. */
export function percentSizer(fraction: number, { whole = false } = {}): Sizer {
  checkPositive("percentSizer's fraction", fraction);
  return ({ position, cash, price }) => {
    if (position !== 0) return Math.abs(position);
    const units = cash > 0 && price > 0 ? (cash * fraction) / price : 0;
    // Rounded down, since the last decimal must not cost more than the cash.
    return whole ? Math.floor(exact(units)) : Math.floor(exact(units * 1e8)) / 1e8;
  };
}

/** `percentSizer` with all of the cash. */
export function allInSizer({ whole = false } = {}): Sizer {
  return percentSizer(1, { whole });
}

import { option, type OptionValues } from '../container/option.ts';

/** The options that say what trading a symbol costs. */
export const schemeOptions = {
  commission: option.number().default(0),
  margin: option.number({ min: 0 }).optional(),
  mult: option.number({ above: 0 }).default(1),
  commType: option.oneOf(['percent', 'fixed']).optional(),
  percAbs: option.flag().default(true),
  stockLike: option.flag().default(false),
  interest: option.number({ min: 0 }).default(0),
  interestLong: option.flag().default(false),
  leverage: option.number({ above: 0 }).default(1),
  autoMargin: option.number().default(0),
};

/** How a symbol is paid for. */
export interface Scheme {
  /** Paid for in full, unlike a future, for which only a margin is put up. */
  readonly stockLike: boolean;
  /** What a point of price is worth for one unit. */
  readonly mult: number;
  readonly leverage: number;
  /** A year's rate on short positions, and on long ones with `interestLong`. */
  readonly interest: number;
  readonly interestLong: boolean;
  /** For a fill of a positive `quantity`. */
  commission(quantity: number, price: number): number;
  /** For one unit of a future. */
  margin(price: number): number;
}

export function schemeFrom(options: OptionValues<typeof schemeOptions>): Scheme {
  const { commType, margin, mult, autoMargin, leverage, interest, interestLong } = options;
  // Without `commType`, a margin is what tells a future from a stock.
  const isPercent = commType === undefined ? !margin : commType === 'percent';
  const rate = isPercent && !options.percAbs ? options.commission / 100 : options.commission;
  return {
    stockLike: commType === undefined ? !margin : options.stockLike,
    mult,
    leverage,
    interest,
    interestLong,
    commission: (quantity, price) => quantity * rate * (isPercent ? price : 1),
    margin: (price) => (autoMargin === 0 ? margin || 1 : price * (autoMargin < 0 ? mult : autoMargin)),
  };
}

/** A stock with no commission. */
export const FREE_STOCK: Scheme = {
  stockLike: true,
  mult: 1,
  leverage: 1,
  interest: 0,
  interestLong: false,
  commission: () => 0,
  margin: () => 1,
};

import type { Side } from '../../../platform/model/market.ts';
import type { CommissionScheme } from '../../../platform/trading/bar-broker.ts';
import { type Scheme, schemeFrom } from '../../../platform/trading/scheme.ts';
import type { SymbolOptions } from './options.ts';
import type { UserRules } from './user-rules.ts';

type InputOf<Name extends keyof CommissionScheme> = Parameters<NonNullable<CommissionScheme[Name]>>[0];

export const SCHEME_RULES = ['commission', 'margin', 'interest'];

/** What trading and holding one symbol costs. */
export interface Costs {
  readonly scheme: Scheme;
  commission(side: Side, quantity: number, price: number, isTrial: boolean): number;
  /** Undefined if holding is free. */
  readonly interest: ((quantity: number, price: number, days: number) => number) | undefined;
}

export function costsOf(symbol: string, options: SymbolOptions, rules: UserRules | undefined): Costs {
  const scheme = schemeFrom(options);
  const commission = rules?.find<InputOf<'commission'>>('commission', Number.isFinite);
  const margin = rules?.find<InputOf<'margin'>>('margin', (amount) => amount > 0 && amount < Infinity);
  const interest = rules?.find<InputOf<'interest'>>('interest', Number.isFinite);
  const byRate = (quantity: number, price: number, days: number): number =>
    quantity < 0 || scheme.interestLong ? (days * scheme.interest * Math.abs(quantity) * price) / 365 : 0;
  return {
    scheme: margin ? { ...scheme, stockLike: false, margin: (price) => margin({ symbol, price }) } : scheme,
    commission: (side, quantity, price, isTrial) =>
      commission ? commission({ symbol, side, quantity, price, isTrial }) : scheme.commission(quantity, price),
    interest: interest
      ? (quantity, price, days) => interest({ symbol, quantity, price, days })
      : scheme.interest > 0
        ? byRate
        : undefined,
  };
}

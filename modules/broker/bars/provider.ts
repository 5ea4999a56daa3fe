import { type Bundle, bundle } from '../../../platform/container/bundle.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import { defineProvider, type PrepareContext } from '../../../platform/container/provider.ts';
import { costsOf, SCHEME_RULES } from './costs.ts';
import { fillerFrom } from './fillers.ts';
import { FUND_HISTORY, FundHistory, ORDER_HISTORY, OrderHistory } from './histories.ts';
import { type HistoryRow, readHistory } from './history-file.ts';
import { isCodeFile, type Options, options, type SymbolOptions, symbolOptions } from './options.ts';
import { BarSimulator } from './simulator.ts';
import { UserRules } from './user-rules.ts';

/** The options' files, which the journal keeps so that a replay needs none of them. */
interface Prepared {
  /** By the path as it was written. */
  readonly code: Readonly<Record<string, Bundle>>;
  readonly orders?: readonly HistoryRow[];
  readonly fund?: readonly HistoryRow[];
}

function schemeFiles(given: Options): Set<string> {
  return new Set([given, ...(given.bySymbol?.values() ?? [])].flatMap(({ scheme }) => scheme ?? []));
}

async function prepare(given: Options, context: PrepareContext): Promise<Prepared> {
  const { filler = '', orderHistory, fundHistory } = given;
  const code: Record<string, Bundle> = {};
  for (const file of new Set([...schemeFiles(given), ...(isCodeFile(filler) ? [filler] : [])]))
    code[file] = await bundle(context.locate(file));
  return {
    code,
    ...(orderHistory && { orders: await readHistory(context.locate(orderHistory), ORDER_HISTORY) }),
    ...(fundHistory && { fund: await readHistory(context.locate(fundHistory), FUND_HISTORY) }),
  };
}

/** backtrader takes it so too, and it surprises: a stock would be bought for 1 a share. */
const isFutureByMistake = ({ commType, stockLike, margin, autoMargin, scheme }: SymbolOptions): boolean =>
  commType !== undefined && !stockLike && !margin && autoMargin === 0 && scheme === undefined;

function create(given: Options, context: ModuleContext, { code, orders, fund }: Prepared): BarSimulator {
  const { filler = '' } = given;
  if ([given, ...(given.bySymbol?.values() ?? [])].some(isFutureByMistake))
    context.warn('commType without a margin makes a future with a margin of 1; for a stock, add stockLike=true');
  const schemes = new Map(
    [...schemeFiles(given)].map((file) => [file, new UserRules(code[file], SCHEME_RULES, context)]),
  );
  return new BarSimulator(given, context, {
    costsFor(symbol) {
      const own = given.bySymbol?.get(symbol) ?? given;
      return costsOf(symbol, own, schemes.get(own.scheme ?? ''));
    },
    filler: fillerFrom(given, isCodeFile(filler) ? new UserRules(code[filler], ['filler'], context) : undefined),
    orderHistory: orders && new OrderHistory(orders),
    fundHistory: fund && new FundHistory(fund),
  });
}

export const barBroker = defineProvider({
  urn: 'metc:broker:bars',
  description: 'a simulator that fills orders on bars, as backtrader does',
  options,
  symbolOptions,
  prepare,
  create,
});

import { option, type OptionValues } from '../../../platform/container/option.ts';
import { DAY_MS } from '../../../platform/files/zones.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';
import { schemeOptions } from '../../../platform/trading/scheme.ts';

export const isCodeFile = (text: string): boolean => /\.[cm]?[jt]s$/.test(text);

/** What may also be given for one symbol, as in `NVDA.commission=0.004`. */
export const symbolOptions = { ...schemeOptions, scheme: option.file().optional() };

export const options = {
  feed: option.text().optional(),
  cash: option.number({ min: 0 }).default(10_000),
  checkSubmit: option.flag().default(true),
  eosBar: option.flag().default(false),
  sessionEnd: option.custom(parseTimeOfDay).default(DAY_MS),
  slipPerc: option.number({ min: 0, max: 1 }).default(0),
  slipFixed: option.number({ min: 0 }).default(0),
  slipOpen: option.flag().default(false),
  slipMatch: option.flag().default(true),
  slipLimit: option.flag().default(true),
  slipOut: option.flag().default(false),
  coc: option.flag().default(false),
  coo: option.flag().default(false),
  int2pnl: option.flag().default(true),
  shortCash: option.flag().default(true),
  fundMode: option.flag().default(false),
  fundStartVal: option.number({ above: 0 }).default(100),
  filler: option
    .custom((text) =>
      isCodeFile(text) ? text : option.oneOf(['fixedSize', 'barPercent', 'barPointPercent']).read(text),
    )
    .optional(),
  fillerSize: option.number({ above: 0 }).optional(),
  fillerPercent: option.number({ above: 0, max: 100 }).optional(),
  fillerMinMove: option.number({ above: 0 }).optional(),
  orderHistory: option.file().optional(),
  fundHistory: option.file().optional(),
  ...symbolOptions,
};

export type SymbolOptions = OptionValues<typeof symbolOptions>;
export type Options = OptionValues<typeof options> & { readonly bySymbol?: ReadonlyMap<string, SymbolOptions> };

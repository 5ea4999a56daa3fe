// The public names of the bar API.
export { BarStrategy } from './bar-strategy.ts';
export type { DataStatus } from './handlers.ts';
export type { Line } from './line.ts';
export type { BarOptions, Series } from './series.ts';
export type { BarTimer, TimerSpec } from './timer-spec.ts';
export { type SignalKind, type SignalOptions, SignalStrategy } from './signal-strategy.ts';
export {
  atr,
  bollinger,
  crossOver,
  ema,
  highest,
  indicator,
  lowest,
  macd,
  rsi,
  sma,
  stdDev,
  stochastic,
  wma,
} from './indicators.ts';
export { allInSizer, fixedSizer, percentSizer, reversingSizer, type Sizer, type SizerInput } from '../sizers.ts';
export type { CommissionScheme, Filler } from '../../../platform/trading/bar-broker.ts';
export type { Figures } from '../../../platform/trading/figures.ts';

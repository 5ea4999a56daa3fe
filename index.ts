// The public API. What is exported here has to keep working in every later release.

// Writing a strategy.
export { Strategy } from './modules/strategy/strategy.ts';
export type { AccountView, BrokerStatus, Position } from './modules/strategy/account-view.ts';
export type { OwnOrder } from './modules/strategy/tracked-order.ts';
export type { BracketSpec, TargetSpec } from './modules/strategy/order-helpers.ts';
export type { OrderSpec } from './platform/trading/order-spec.ts';
export type { Book, BookLevel, BookOrder } from './platform/book/book.ts';

// Messages.
export type {
  Ask,
  Bar,
  Bid,
  Dividend,
  Funding,
  MarketEvent,
  Marketstat,
  Side,
  Trade,
} from './platform/model/market.ts';
export type { Log, Message, Notification, Row, Suggestion } from './platform/model/messages.ts';
export type {
  CancelReject,
  ExecutionReport,
  FixMessage,
  Order,
  OrderCancel,
  OrderReplace,
  OrderStatus,
  OrderType,
  RoundTrip,
  TimeInForce,
} from './platform/model/orders.ts';

// Writing a module.
export { defineProvider, type Provider } from './platform/container/provider.ts';
export { option } from './platform/container/option.ts';
export type { FlowRequest, Module, ModuleContext } from './platform/container/module.ts';
export { historicalFeed, liveFeed } from './platform/market/checked-feeds.ts';
export type { FeedReader } from './platform/market/tape-source.ts';
export type { LiveSource } from './platform/market/live-feed.ts';
export type { FeedWriter } from './platform/market/tape-writer.ts';

// Writing a strategy on bars.
export { BarStrategy } from './modules/strategy/bars/bar-strategy.ts';
export type { DataStatus } from './modules/strategy/bars/handlers.ts';
export type { Line } from './modules/strategy/bars/line.ts';
export type { BarOptions, Series } from './modules/strategy/bars/series.ts';
export type { BarTimer, TimerSpec } from './modules/strategy/bars/timer-spec.ts';
export { type SignalKind, type SignalOptions, SignalStrategy } from './modules/strategy/bars/signal-strategy.ts';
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
} from './modules/strategy/bars/indicators.ts';
export {
  allInSizer,
  fixedSizer,
  percentSizer,
  reversingSizer,
  type Sizer,
  type SizerInput,
} from './modules/strategy/sizers.ts';
export type { CommissionScheme, Filler } from './platform/trading/bar-broker.ts';
export type { Figures } from './platform/trading/figures.ts';

import type { Message } from '../../platform/model/messages.ts';
import type { Strategy } from './strategy.ts';

const HANDLED = new Set([
  'bid',
  'ask',
  'trade',
  'bar',
  'marketstat',
  'dividend',
  'funding',
  'executionReport',
  'cancelReject',
  'roundTrip',
]);

/** Calls the handler for a message, and gives what that returned. */
export function handle(strategy: Strategy, message: Message): unknown {
  switch (message.type) {
    case 'bid':
      return strategy.onBid(message);
    case 'ask':
      return strategy.onAsk(message);
    case 'trade':
      return strategy.onTrade(message);
    case 'bar':
      return strategy.onBar(message);
    case 'marketstat':
      return strategy.onMarketstat(message);
    case 'dividend':
      return strategy.onDividend(message);
    case 'funding':
      return strategy.onFunding(message);
    case 'executionReport':
      return strategy.onExecutionReport(message);
    case 'cancelReject':
      return strategy.onCancelReject(message);
    case 'roundTrip':
      return strategy.onRoundTrip(message);
    case 'data':
      return strategy.onOther(message.value);
    default:
      return strategy.onOther(message);
  }
}

export function handlerName({ type }: Message): string {
  return HANDLED.has(type) ? `on${type[0].toUpperCase()}${type.slice(1)}` : 'onOther';
}

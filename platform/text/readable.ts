import { exact } from '../model/decimal.ts';
import { isoTime, withIsoTimes } from '../model/json.ts';
import type { Message } from '../model/messages.ts';
import type { ExecutionReport, Order } from '../model/orders.ts';
import { plain, printable } from './format.ts';

const SHORT_NAMES = new Map([
  ['executionReport', 'report'],
  ['orderCancel', 'cancel'],
  ['orderReplace', 'replace'],
]);

const nameIn = (urn: string): string => String(urn).slice(String(urn).lastIndexOf(':') + 1);

function words(...parts: (string | number | false | undefined)[]): string {
  return parts
    .filter((part) => part !== undefined && part !== false)
    .map((part) => (typeof part === 'number' ? plain(part) : part))
    .join(' ');
}

/** An order's terms in words, such as `buy 100 AAPL limit 585.33`. */
export function describeOrder(order: Partial<Omit<Order, 'type'>>): string {
  const { side, quantity, symbol, orderType, price, stopPrice, trailAmount, trailPercent, timeInForce } = order;
  const isPlainStop = orderType === 'stop' && price === undefined;
  return words(
    words(side, quantity, symbol, orderType, price),
    stopPrice !== undefined && words(!isPlainStop && 'stop', stopPrice),
    trailAmount !== undefined && words('trail', trailAmount),
    trailPercent !== undefined && `trail ${exact(trailPercent * 100)}%`,
    timeInForce !== 'gtc' && timeInForce,
  );
}

function describeReport(report: ExecutionReport): string {
  const { orderId, status, side, symbol, lastQuantity, lastPrice, leavesQuantity, reason } = report;
  if (!(lastQuantity > 0)) return `${orderId} ${status}${reason ? `: ${reason}` : ''}`;
  const rest = leavesQuantity > 0 ? `, ${plain(leavesQuantity)} left` : '';
  return `${orderId} ${status}: ${side} ${plain(lastQuantity)} ${symbol} @ ${plain(lastPrice)}${rest}`;
}

function pairs(fields: object): string {
  return Object.entries(fields ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(' ');
}

function body(message: Message): string {
  switch (message.type) {
    case 'bid':
    case 'ask':
      return `${message.symbol} ${message.action} ${plain(message.size)} @ ${plain(message.price)}`;
    case 'trade':
      return `${message.symbol} ${plain(message.size)} @ ${plain(message.price)}`;
    case 'order':
    case 'orderReplace':
      return `${message.orderId} ${describeOrder(message)} (${nameIn(message.source)})`;
    case 'orderCancel':
      return `${message.orderId} (${nameIn(message.source)})`;
    case 'cancelReject':
      return `${message.orderId}: ${message.reason}`;
    case 'executionReport':
      return describeReport(message);
    case 'log':
      return `${message.level} ${nameIn(message.source)}: ${message.message}`;
    case 'notification':
      return `${message.priority} ${nameIn(message.source)}: ${message.subject}: ${message.body}`;
    case 'suggestion':
      return `${message.suggestionId} ${describeOrder(message.order ?? {})}, score ${message.score}: ${message.identifier}`;
    case 'row':
      return pairs(message.values);
    default:
      return pairs({ ...withIsoTimes(message), type: undefined, time: undefined });
  }
}

/** One line for people to read. */
export function readable(message: Message): string {
  const time = isoTime(message.time).slice(0, 23).replace('T', ' ');
  const type = SHORT_NAMES.get(message.type) ?? message.type;
  return printable(`${time} ${type.padEnd(6)} ${body(message)}`);
}

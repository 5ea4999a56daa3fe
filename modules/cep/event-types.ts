import { hint } from '../../platform/text/nearest.ts';

/** What a statement knows of a value before it runs. `any` is known only when the event is there. */
export type Kind = 'number' | 'text' | 'boolean' | 'any';

/** The type of a property or an expression. A schema stands for a whole event. */
export type ValueType = Kind | Schema;

export interface Schema {
  readonly name: string;
  /** The message types, or the inserted stream, that its events arrive as. */
  readonly topics: readonly string[];
  readonly fields: ReadonlyMap<string, ValueType>;
  /** Its fields are those of a message of Tickwire's own, so they can be read with no precautions. */
  readonly isBuiltIn?: boolean;
  /** Any name may be a property. */
  readonly isOpen?: boolean;
}

/** The topic of messages whose type is a user's own. */
export const OTHER_TYPES = 'data';

/** A message type's numbers, texts and other fields, after `type` and `time`. */
type Fields = readonly [numbers: string, texts: string, others?: string];

const TERMS = 'quantity price stopPrice trailAmount trailPercent limitOffset validUntil';
const CHANGE = 'orderId requestId symbol side source';
const QUOTE: Fields = ['price size id', 'symbol action'];
const MESSAGES: Readonly<Record<string, Fields>> = {
  bid: QUOTE,
  ask: QUOTE,
  trade: ['price size', 'symbol side'],
  bar: ['open high low close volume', 'symbol period'],
  marketstat: ['open high low close previousClose volume', 'symbol status'],
  dividend: ['amount exTime', 'symbol currency'],
  funding: ['rate fundingTime markPrice', 'symbol'],
  order: [`${TERMS} tradeId`, 'orderId symbol side orderType timeInForce source oco parent', 'transmit'],
  orderCancel: ['', CHANGE],
  orderReplace: [TERMS, CHANGE],
  cancelReject: ['', `${CHANGE} reason`],
  executionReport: [
    'quantity price lastQuantity lastPrice commission cumulativeQuantity leavesQuantity averagePrice position positionPrice cash',
    'orderId symbol side status reason source',
  ],
  roundTrip: ['quantity openTime entryPrice grossPnl netPnl tradeId', 'symbol status side source'],
  fixMessage: ['', 'source', 'fields'],
  suggestion: ['score', 'suggestionId identifier source', 'order'],
  notification: ['', 'priority subject body source'],
  log: ['', 'level message source'],
};

const MARKETCETERA_NAMES = {
  report: 'executionReport',
  orderSingle: 'order',
  suggest: 'suggestion',
  notif: 'notification',
  fixOrder: 'fixMessage',
};

/** Marketcetera also takes a type by its class, such as `org.marketcetera.event.TradeEvent`. */
const CLASS_NAME = /^(?:org\.marketcetera\.[\w.]+|java\.util)\.(\w+?)(?:Event)?$/;

let builtIn: ReadonlyMap<string, Schema> | undefined;

function fieldsOf([numbers, texts, others = '']: Fields): Map<string, ValueType> {
  const typed = (names: string, kind: Kind): [string, Kind][] =>
    names.split(' ').flatMap((name) => (name === '' ? [] : [[name, kind]]));
  return new Map([...typed(`time ${numbers}`, 'number'), ...typed(`type ${texts}`, 'text'), ...typed(others, 'any')]);
}

/** The types that every namespace has, by name. */
export function builtInTypes(): ReadonlyMap<string, Schema> {
  if (builtIn !== undefined) return builtIn;
  const types = new Map<string, Schema>();
  const add = (name: string, topics: string[], fields: Fields): unknown =>
    types.set(name, { name, topics, fields: fieldsOf(fields), isBuiltIn: true });
  for (const [name, fields] of Object.entries(MESSAGES)) add(name, [name], fields);
  for (const [name, ours] of Object.entries(MARKETCETERA_NAMES)) add(name, [ours], MESSAGES[ours]);
  add('mdata', ['bid', 'ask', 'trade'], MESSAGES.trade);
  for (const [name, topics] of Object.entries({ map: ['row', OTHER_TYPES], row: ['row'], data: [OTHER_TYPES] }))
    types.set(name, { name, topics, fields: new Map(), isOpen: true });
  return (builtIn = types);
}

export function builtInType(name: string): Schema | undefined {
  const className = CLASS_NAME.exec(name)?.[1]
    .replace('MarketData', 'mdata')
    .replace('OrderCancelReject', 'cancelReject');
  return builtInTypes().get(className === undefined ? name : className[0].toLowerCase() + className.slice(1));
}

export function isOwnMessageType(type: string): boolean {
  return type === 'row' || type === OTHER_TYPES || Object.hasOwn(MESSAGES, type);
}

export function unknownType(name: string, declared: Iterable<string> = []): string {
  return `there is no event type "${name}"${hint(name, [...declared, ...builtInTypes().keys()])}`;
}

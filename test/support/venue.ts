import * as api from '../../index.ts';
import { providers } from '../../modules/index.ts';
import { wire } from '../../platform/agent/bindings.ts';
import { Modules } from '../../platform/container/modules.ts';
import type { Provider } from '../../platform/container/provider.ts';
import { Clock } from '../../platform/kernel/clock.ts';
import { Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { Feed } from '../../platform/market/feed.ts';
import { type FeedWriter, TapeWriter } from '../../platform/market/tape-writer.ts';
import type { Side } from '../../platform/model/market.ts';
import { commandsWith } from '../../platform/script/commands/index.ts';
import { parseStatement } from '../../platform/script/parse.ts';
import { BrokerLine } from '../../platform/trading/broker-line.ts';
import { orderFrom } from '../../platform/trading/order-spec.ts';
import { started } from './commands.ts';

export const NOON = Date.parse('2024-03-04T12:00:00Z');

const handFed: Provider = {
  urn: 'metc:mdata:hand',
  description: 'a feed whose messages a test writes',
  create: (_, context) => ({ feed: new Feed(context, 'historical') }),
};

/**
 * A book simulator `sim` on the symbol X, driven step by step with no strategy and no waiting.
 * With `gate`, orders go through a risk gate `gate` that has those options.
 */
export function venue(options = '', gate?: string) {
  const warnings: string[] = [];
  const all = [...providers, handFed];
  const settings = { name: 'test', json: true, speed: undefined, stay: false, keepGoing: false, uniqueIds: false };
  const service = wire({
    providers: all,
    api,
    settings: { ...settings, folders: [], lookup: () => undefined },
    terminal: { print: () => {}, tell: (line) => void warnings.push(line) },
  });
  const [modules, clock, mailboxes] = [service(Modules), service(Clock), service(Mailboxes)];
  const settle = () => {
    mailboxes.drain();
    if (modules.failures.length > 0) throw new Error(modules.failures[0]);
  };
  const command = (text: string) => {
    const { command: verb, fields } = parseStatement(text, commandsWith(all), () => undefined);
    const answer = verb.apply(fields, { service, folders: [] }, undefined);
    settle();
    return answer;
  };
  clock.moveTo(NOON);
  const script = started('mdata:hand:feed') + started('mdata:hand:other') + started('broker:book:sim', options);
  for (const text of (script + (gate === undefined ? '' : started('risk:limits:gate', `broker=sim,${gate}`)))
    .trim()
    .split('\n'))
    command(text);

  const instance = modules.get(gate === undefined ? 'metc:broker:book:sim' : 'metc:risk:limits:gate')!;
  const line = new BrokerLine(instance, { service, urn: 'test', now: () => clock.now });
  const messages = [];
  line.messages.subscribe((message) => messages.push(message));
  const feedNamed = (name = 'feed') => modules.get(`metc:mdata:hand:${name}`)!.module.feed!;
  const orders = new Map();
  let ids = 0;
  let seen = 0;

  const send = (request) => {
    line.send(request);
    settle();
  };
  const order = (side: Side, quantity: number, price?: number, { source = 'a', ...more } = {}) => {
    const spec = { symbol: 'X', side, quantity, price, orderType: price === undefined ? 'market' : 'limit', ...more };
    const made = orderFrom(spec, `o${orders.size + 1}`, clock.now, source);
    orders.set(made.orderId, made);
    send(made);
    return made.orderId;
  };
  const change = (type: string, orderId: string, terms = {}) =>
    send({ ...orders.get(orderId), type, requestId: `r${++ids}`, ...terms });
  /** Plays one message. */
  const play = (write: (writer: FeedWriter) => void, name?: string) => {
    const { market } = feedNamed(name);
    const writer = new TapeWriter();
    writer.begin(clock.now);
    write(writer);
    const tape = writer.take();
    market.apply(
      tape,
      tape.symbols.map((symbol) => market.channel(symbol)),
      0,
    );
    settle();
  };

  return {
    warnings,
    messages,
    command,
    send,
    play,
    order,
    feedNamed,
    module: instance.module,
    broker: line.broker,
    real: feedNamed().market.book('X'),
    now: () => clock.now,
    book: () => line.broker.simulatedBook!('X')!,
    account: (source = 'a') => line.broker.accountOf(source),
    buy: (quantity: number, price?: number, more?: object) => order('buy', quantity, price, more),
    sell: (quantity: number, price?: number, more?: object) => order('sell', quantity, price, more),
    cancel: (orderId: string, terms?: object) => change('orderCancel', orderId, terms),
    replace: (orderId: string, terms: object) => change('orderReplace', orderId, terms),
    /** An entry with a stop and a target; gives their ids. */
    bracket: (quantity: number, price: number | undefined, stopPrice: number, target: number) => {
      const parent = order('buy', quantity, price, { transmit: false });
      const stop = order('sell', quantity, undefined, { orderType: 'stop', stopPrice, parent, transmit: false });
      return [parent, stop, order('sell', quantity, target, { parent })];
    },
    add: (side: Side, id: number, price: number, size: number) =>
      play((writer) => writer.add('X', side, id, price, size)),
    execute: (id: number, size: number) => play((writer) => writer.execute('X', undefined, id, NaN, size)),
    level: (side: Side, price: number, size: number) => play((writer) => writer.level('X', side, price, size)),
    trade: (price: number, size = 1, name?: string) => play((writer) => writer.trade('X', price, size), name),
    event: (event: object) => play((writer) => writer.event({ symbol: 'X', time: clock.now, ...event })),
    wait(ms: number) {
      const until = clock.now + ms;
      while (clock.nextDue <= until) clock.runAt(clock.nextDue);
      clock.moveTo(until);
      settle();
    },
    /** What has happened to orders since the last call, in short; acceptances are left out. */
    news() {
      return messages
        .slice(seen, (seen = messages.length))
        .flatMap(({ type, orderId, status, lastQuantity, lastPrice }) => {
          if (type === 'cancelReject') return `${orderId} refused`;
          if (type !== 'executionReport' || status === 'new') return [];
          return lastQuantity > 0 ? `${orderId} ${lastQuantity}@${lastPrice}` : `${orderId} ${status}`;
        });
    },
    lastReason: () => messages.findLast(({ reason }) => reason)?.reason,
  };
}

/** A venue whose book bids 100 at 100 (order 1) and 99 (2), and offers 100 at 102 (3) and 103 (4). */
export function stockedVenue(options?: string, gate?: string) {
  const made = venue(options, gate);
  [100, 99, 102, 103].forEach((price, index) => made.add(index < 2 ? 'buy' : 'sell', index + 1, price, 100));
  return made;
}

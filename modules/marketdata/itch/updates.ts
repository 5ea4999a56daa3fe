import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Marketstat, Side, Time } from '../../../platform/model/market.ts';
import { quote } from '../../../platform/text/format.ts';
import { Head, Type } from './format.ts';
import type { ItchMessages } from './messages.ts';

const [BUY, SELL] = [0x42, 0x53];
const STATUSES: Readonly<Record<string, Marketstat['status']>> = {
  H: 'halted',
  P: 'halted',
  Q: 'quoting',
  T: 'trading',
};

/** The offsets of the fields that follow the order reference, or the head. */
const Order = { side: 19, size: 20, price: 32 } as const;
const Change = { size: 19, executionPrice: 32 } as const;
const Replace = { newId: 19, size: 27, price: 31 } as const;
const Cross = { size: 11, price: 27 } as const;
const TRADING_STATE = 19;

function sideOf(message: ItchMessages): Side {
  const side = message.byte(Order.side);
  if (side !== BUY && side !== SELL) throw message.error(`the side is ${quote(message.text(Order.side))}, not B or S`);
  return side === BUY ? 'buy' : 'sell';
}

/** Writes the message at hand, unless it is of a type that changes no book and is no event. */
export function writeMessage(writer: FeedWriter, message: ItchMessages, symbol: string, time: Time): void {
  switch (message.type) {
    case Type.add:
    case Type.addAttributed: {
      const side = sideOf(message);
      writer.begin(time);
      return writer.add(
        symbol,
        side,
        message.uint64(Head.body),
        message.price(Order.price),
        message.uint32(Order.size),
      );
    }
    case Type.delete:
      writer.begin(time);
      return writer.remove(symbol, message.uint64(Head.body));
    case Type.cancel:
      writer.begin(time);
      return writer.reduce(symbol, message.uint64(Head.body), message.uint32(Change.size));
    case Type.replace: {
      const id = message.uint64(Head.body);
      const newId = message.uint64(Replace.newId);
      writer.begin(time);
      return writer.replace(symbol, id, newId, message.price(Replace.price), message.uint32(Replace.size));
    }
    case Type.executed:
    case Type.executedAtPrice: {
      const price = message.type === Type.executed ? NaN : message.price(Change.executionPrice);
      writer.begin(time);
      return writer.execute(symbol, undefined, message.uint64(Head.body), price, message.uint32(Change.size));
    }
    case Type.hiddenTrade:
      // Its side has read "B" for every trade since 2014.
      writer.begin(time);
      return writer.hiddenTrade(symbol, message.price(Order.price), message.uint32(Order.size));
    case Type.cross:
      // An auction in which nothing traded is reported with no shares.
      if (message.uint64(Cross.size) === 0) return;
      writer.begin(time);
      return writer.cross(symbol, message.price(Cross.price), message.uint64(Cross.size));
    case Type.tradingAction: {
      const status = STATUSES[message.text(TRADING_STATE)];
      if (status === undefined)
        throw message.error(`the trading state is ${quote(message.text(TRADING_STATE))}, not H, P, Q or T`);
      writer.begin(time);
      return writer.event({ type: 'marketstat', time, symbol, status });
    }
  }
}

import type { RestingOrder } from '../book/book-side.ts';
import type { OrderBook } from '../book/order-book.ts';
import { type Clock, Phase } from '../kernel/clock.ts';
import { exact } from '../model/decimal.ts';
import { type Bar, type Bid, type MarketEvent, opposite, type Side, type Trade } from '../model/market.ts';
import { Channel } from './channel.ts';
import { combined, type MarketListener } from './listener.ts';
import { Content } from './request.ts';
import { FIELD_COUNTS, MESSAGE_HEAD_WORDS, Op, SIDES, type Tape } from './tape.ts';

const DEPTH = Content.orders | Content.levels;
const EVENT_CONTENTS = { marketstat: Content.stats, dividend: Content.dividends, funding: Content.funding };

/** The books of one feed. It applies the feed's messages to them, and tells listeners and subscribers. */
export class Market {
  readonly channels = new Map<string, Channel>();
  /** Updates about orders that the feed never added. */
  unknownOrders = 0;
  /** Messages after which a book was crossed. */
  crossedMessages = 0;
  private listeners: readonly MarketListener[] = [];
  private listener: MarketListener = {};
  private time = 0;
  private readonly touched: Channel[] = [];
  private touchedCount = 0;
  private readonly heldBars: Bar[] = [];
  private readonly heldBarChannels: Channel[] = [];
  private heldBarCount = 0;

  constructor(private readonly clock: Clock) {}

  channel(symbol: string): Channel {
    let channel = this.channels.get(symbol);
    if (channel === undefined) this.channels.set(symbol, (channel = new Channel(symbol)));
    return channel;
  }

  book(symbol: string): OrderBook {
    return this.channel(symbol).book;
  }

  /** Returns the function that stops the listening. */
  listen(listener: MarketListener): () => void {
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  end(): void {
    this.listener.onFeedEnd?.();
  }

  /** Sends a bar that was built on request to the subscribers of `outlet`. */
  publishBuilt(outlet: Channel, bar: Bar, toListeners: boolean): void {
    if (toListeners) this.listener.onBar?.(bar);
    this.hold(outlet, bar);
  }

  /** Applies the message at `offset`. `channels` are those of the tape's symbols. */
  apply(tape: Tape, channels: readonly Channel[], offset: number): void {
    const { words } = tape;
    this.time = words[offset];
    const end = offset + (words[offset + 1] | 0);
    for (let at = offset + MESSAGE_HEAD_WORDS; at < end;) {
      const head = words[at++] | 0;
      const channel = channels[head >> 6];
      if (!channel.touched) {
        channel.touched = channel.seen = true;
        this.touched[this.touchedCount++] = channel;
      }
      this.update(head & 15, channel, SIDES[(head >> 4) & 3], tape, at);
      at += FIELD_COUNTS[head & 15];
    }
    this.listener.onMessageEnd?.(tape, offset);
    while (this.touchedCount > 0) {
      const channel = this.touched[--this.touchedCount];
      channel.touched = false;
      if (channel.book.isCrossed) this.crossedMessages++;
      if (channel.wanted & Content.topOfBook) channel.publishTops(this.time);
    }
  }

  private update(operation: number, channel: Channel, side: Side | undefined, tape: Tape, at: number): void {
    const { words } = tape;
    switch (operation) {
      case Op.add:
        return this.add(channel, side!, words[at], words[at + 1], words[at + 2]);
      case Op.reduce:
        return void this.cancel(channel, words[at], words[at + 1]);
      case Op.remove:
        return void this.cancel(channel, words[at], Infinity);
      case Op.execute:
        return this.execute(channel, side, words[at], words[at + 1], words[at + 2]);
      case Op.replace: {
        const old = this.cancel(channel, words[at], Infinity);
        return old && this.add(channel, old.level.side, words[at + 1], words[at + 2], words[at + 3]);
      }
      case Op.level:
        return this.setLevel(channel, side!, words[at], words[at + 1]);
      case Op.quote:
        this.clearSide(channel, side!, words[at]);
        return this.setLevel(channel, side!, words[at], words[at + 1]);
      case Op.clear:
        this.clearSide(channel, 'buy');
        return this.clearSide(channel, 'sell');
      case Op.bar:
        return this.bar(channel, words, at);
      case Op.event:
        return this.event(channel, tape.events[words[at]]);
      default: {
        const trade = this.trade(channel, words[at], words[at + 1], side);
        this.listener.onPrint?.(
          channel.book,
          trade,
          operation === Op.trade ? 'plain' : operation === Op.cross ? 'cross' : 'hidden',
        );
        return channel.publish(Content.trades, trade);
      }
    }
  }

  private add(channel: Channel, side: Side, id: number, price: number, size: number): void {
    const { book } = channel;
    const reused = book.find(id);
    if (reused !== undefined) this.reduce(channel, reused, Infinity);
    if (!(size > 0)) return;
    const order = book.add(side, id, price, size);
    this.listener.onOrderAdded?.(book, order);
    if (channel.wanted & DEPTH) this.publishOrder(channel, order, size, 'add');
  }

  private cancel(channel: Channel, id: number, size: number): RestingOrder | undefined {
    const order = channel.book.find(id);
    if (order === undefined) this.unknownOrders++;
    else this.reduce(channel, order, size);
    return order;
  }

  private reduce(channel: Channel, order: RestingOrder, by: number): void {
    const before = order.size;
    const left = by >= before ? 0 : exact(before - by);
    channel.book.resize(order, left);
    this.listener.onOrderReduced?.(channel.book, order, Math.min(by, before));
    if (channel.wanted & DEPTH) this.publishOrder(channel, order, left || before, left > 0 ? 'change' : 'delete');
  }

  private execute(channel: Channel, toldSide: Side | undefined, id: number, toldPrice: number, size: number): void {
    const order = this.cancel(channel, id, size);
    const side = order?.level.side ?? toldSide;
    const price = Number.isNaN(toldPrice) ? order?.level.price : toldPrice;
    if (side === undefined || price === undefined) return;
    const trade = this.trade(channel, price, size, opposite(side));
    this.listener.onExecution?.(channel.book, trade, side, order);
    channel.publish(Content.trades, trade);
  }

  private publishOrder(channel: Channel, { id, level }: RestingOrder, size: number, action: Bid['action']): void {
    const { side, price } = level;
    if (channel.wanted & Content.orders)
      channel.publish(Content.orders, channel.quote(side, this.time, price, size, action, id));
    if (channel.wanted & Content.levels) {
      const levelAction = level.size === 0 ? 'delete' : action === 'add' && level.size === size ? 'add' : 'change';
      channel.publish(Content.levels, channel.quote(side, this.time, price, level.size || size, levelAction));
    }
  }

  private setLevel(channel: Channel, side: Side, price: number, size: number): void {
    const { book } = channel;
    const before = book.sideOf(side).levelAt(price)?.size ?? 0;
    if (size === before) return;
    book.setLevel(side, price, size);
    this.listener.onLevel?.(book, side, price, size, before);
    if (channel.wanted & DEPTH) {
      const action = size === 0 ? 'delete' : before === 0 ? 'add' : 'change';
      channel.publish(DEPTH, channel.quote(side, this.time, price, size || before, action));
    }
  }

  private clearSide(channel: Channel, side: Side, except?: number): void {
    const bookSide = channel.book.sideOf(side);
    for (let kept = 0, level; (level = bookSide.atDepth(kept)) !== undefined;) {
      if (level.price === except) kept++;
      else this.setLevel(channel, side, level.price, 0);
    }
  }

  private trade({ symbol, book }: Channel, price: number, size: number, side: Side | undefined): Trade {
    const trade: Trade = { type: 'trade', time: this.time, symbol, price, size, side };
    book.noteTrade(trade);
    return trade;
  }

  private bar(channel: Channel, words: Float64Array, at: number): void {
    const bar: Bar = {
      type: 'bar',
      time: this.time,
      symbol: channel.symbol,
      open: words[at],
      high: words[at + 1],
      low: words[at + 2],
      close: words[at + 3],
      volume: words[at + 4],
    };
    channel.book.lastPrice = bar.close;
    this.listener.onBar?.(bar);
    channel.publish(Content.barsAtOnce, bar);
    if (channel.wanted & Content.bars) this.hold(channel, bar);
  }

  /** Subscribers get bars only after the simulators have matched every bar of the instant. */
  private hold(channel: Channel, bar: Bar): void {
    if (this.heldBarCount === 0) this.clock.inPhase(Phase.bars, this.publishBars);
    this.heldBars[this.heldBarCount] = bar;
    this.heldBarChannels[this.heldBarCount++] = channel;
  }

  private readonly publishBars = (): void => {
    for (let index = 0; index < this.heldBarCount; index++)
      this.heldBarChannels[index].publish(Content.bars, this.heldBars[index]);
    this.heldBarCount = 0;
  };

  private event(channel: Channel, event: MarketEvent): void {
    if (event.type !== 'marketstat' && event.type !== 'dividend' && event.type !== 'funding') return;
    if (event.type === 'funding') channel.book.lastFunding = event;
    this.listener.onEvent?.(channel.book, event);
    channel.publish(EVENT_CONTENTS[event.type], event);
  }

  private setListeners(listeners: readonly MarketListener[]): void {
    this.listeners = listeners;
    this.listener = combined(listeners);
  }
}

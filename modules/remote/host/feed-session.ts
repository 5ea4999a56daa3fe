import { UNLISTED } from '../../../platform/book/book-side.ts';
import type { OrderBook } from '../../../platform/book/order-book.ts';
import type { Instance } from '../../../platform/container/instance.ts';
import type { ModuleContext } from '../../../platform/container/module.ts';
import type { Feed } from '../../../platform/market/feed.ts';
import { Player } from '../../../platform/market/player.ts';
import { MAX_SYMBOLS } from '../../../platform/market/request.ts';
import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Tape } from '../../../platform/market/tape.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import { type Link, MAX_BACKLOG } from '../../../platform/network/link/link.ts';
import type { Item, ItemOf } from '../../../platform/network/link/schema.ts';
import { grouped } from '../../../platform/text/format.ts';
import { Session } from './session.ts';

/** A live feed's subscriber is warned of at this lag, and taken up again below it once messages were skipped. */
const LAG_TO_TELL = MAX_BACKLOG / 10;

/** Each order keeps its id and its place in the queue. */
function writeBook(writer: FeedWriter, { symbol, bids, asks }: OrderBook): void {
  writer.clear(symbol);
  for (const { side, levels } of [bids, asks]) {
    for (const { price, first } of levels) {
      for (let order = first; order !== undefined; order = order.next) {
        if (order.id === UNLISTED) writer.level(symbol, side, price, order.size);
        else writer.add(symbol, side, order.id, price, order.size);
      }
    }
  }
}

/** Sends a feed's whole messages to another agent, which keeps its own books from them. */
export class FeedSession extends Session {
  private readonly feed: Feed;
  private readonly player: Player;
  /** The other agent has had the feed up to here, from an earlier run of this one. */
  private readonly after: ItemOf<'open'>['after'];
  /** The other agent knows that no message comes before this time. */
  private toldUntil: Time = -Infinity;
  private skippedInGap = 0;
  private isLagging = false;

  constructor(
    link: Link,
    target: Instance,
    private readonly context: ModuleContext,
    { after }: ItemOf<'open'>,
  ) {
    super(link, target);
    const feed = (this.feed = target.module.feed!);
    this.player = context.service(Player);
    const { firstTime, symbols, origin = target.urn } = feed.opening ?? {};
    const kind = feed.kind!;
    const begins = feed.played > 0 ? Math.min(feed.lastArrival, context.now()) : firstTime;
    link.send({ is: 'opened', kind, firstTime: begins, symbols, origin, zone: feed.zone });
    if (kind === 'historical' && after !== undefined && feed.played <= after.position) this.after = after;
    else
      this.sendBooks(
        kind === 'live' ? context.now() : begins!,
        kind === 'live' || !after ? 0 : feed.played - after.position,
      );
    if (feed.finished) link.send({ is: 'ended' });
    const onMessageEnd = (tape: Tape, offset: number): void => this.pass(tape, offset);
    this.subscription.add(feed.market.listen({ onMessageEnd, onFeedEnd: () => this.end() }));
  }

  /** An agent that merges feeds cannot play the others while it does not know when this one's next message is. */
  get hasNews(): boolean {
    const { playing } = this.player;
    return playing.length > 1 && this.isPlaying && this.feed.queue.nextTime > this.toldUntil && this.isPastRepeats;
  }

  get isCatchingUp(): boolean {
    return this.isPlaying && this.feed.queue.nextTime < this.context.now();
  }

  tellNews(): void {
    if (this.hasNews) this.link.send({ is: 'next', time: (this.toldUntil = this.feed.queue.nextTime) });
  }

  onItem(item: Item): void {
    if (item.is !== 'ask') return;
    if (new Set([...this.feed.wanted, ...item.symbols]).size > MAX_SYMBOLS)
      throw new UserError(`other agents may ask a feed for at most ${grouped(MAX_SYMBOLS)} symbols`);
    this.feed.ask(item.symbols);
  }

  onAcknowledged(): void {
    if (this.link.backlog >= LAG_TO_TELL / 2) return;
    this.isLagging = false;
    if (this.skippedInGap > 0) this.sendBooks(this.context.now(), this.skippedInGap);
    this.skippedInGap = 0;
  }

  private get isPlaying(): boolean {
    return this.feed.kind === 'historical' && !this.feed.queue.isEmpty;
  }

  private get isPastRepeats(): boolean {
    return this.after === undefined || this.feed.played >= this.after.position;
  }

  private pass(tape: Tape, offset: number): void {
    const { link, feed, after } = this;
    const time = tape.words[offset];
    if (after !== undefined && feed.played <= after.position) {
      if (feed.played === after.position && time !== after.time) this.refuseOtherData();
      return;
    }
    if (feed.kind === 'live' && (this.skippedInGap > 0 || link.backlog >= LAG_TO_TELL) && this.skips()) return;
    this.toldUntil = time;
    link.nextMessage().copyMessage(tape, offset);
  }

  /** Nothing holds a live feed back, so a subscriber that is too far behind misses messages, and then gets the books anew. */
  private skips(): boolean {
    const { link, context, target } = this;
    const who = `${link.peer.agent} is ${grouped(link.backlog)} messages behind ${target.name}`;
    if (!this.isLagging) context.warn(who);
    this.isLagging = true;
    if (this.skippedInGap === 0 && link.backlog < MAX_BACKLOG) return false;
    if (this.skippedInGap++ === 0) context.warn(`${who}; it gets no more until it has caught up`);
    this.skipped++;
    return true;
  }

  private sendBooks(time: Time, skipped: number): void {
    const { link, feed } = this;
    const books = [...feed.market.channels.values()].filter(({ seen }) => seen).map(({ book }) => book);
    if (books.length > 0) {
      const writer = link.nextMessage();
      writer.begin(time);
      for (const book of books) writeBook(writer, book);
    }
    const lastPrices = books.flatMap(({ symbol, lastPrice }): [string, number][] =>
      lastPrice === undefined ? [] : [[symbol, lastPrice]],
    );
    link.send({ is: 'book', position: feed.played, skipped, lastPrices });
  }

  private end(): void {
    if (this.isPastRepeats) this.link.send({ is: 'ended' });
    else this.refuseOtherData();
  }

  private refuseOtherData(): void {
    this.close('this is not the data that the run began on', true);
  }
}

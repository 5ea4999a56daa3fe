import { concat, type Observable, Subject } from 'rxjs';
import type { FlowRequest, ModuleContext } from '../../../platform/container/module.ts';
import { parseZone } from '../../../platform/files/zones.ts';
import { Feed, tapeInput } from '../../../platform/market/feed.ts';
import { Player } from '../../../platform/market/player.ts';
import { MAX_SYMBOLS, parseMarketDataRequest } from '../../../platform/market/request.ts';
import { TapeWriter } from '../../../platform/market/tape-writer.ts';
import { MESSAGE_HEAD_WORDS, type Tape } from '../../../platform/market/tape.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Message } from '../../../platform/model/messages.ts';
import type { LinkEnd } from '../../../platform/network/link/link.ts';
import type { Item, ItemOf } from '../../../platform/network/link/schema.ts';
import { counted, printable } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';
import { StandIn } from './stand-in.ts';

/** The books of a feed in another agent. It plays what arrives, also if it was a third agent that asked. */
class MirroredFeed extends Feed {
  /** How many messages have left the queue, marks included. */
  taken = 0;
  /** Where in the queue the marks stand: empty messages that only say when the next one is. */
  private readonly marks: number[] = [];

  constructor(
    context: ModuleContext,
    private readonly onAsked: () => void,
  ) {
    super(context, undefined);
  }

  override get isAsked(): boolean {
    return this.wanted.size > 0 || this.arrived > 0;
  }

  override ask(symbols: readonly string[]): void {
    super.ask(symbols);
    this.onAsked();
  }

  override playNext(): void {
    if (this.marks[0] === this.taken++) {
      this.marks.shift();
      this.played--;
    }
    super.playNext();
  }

  add(tape: Tape): void {
    const wasAsked = this.isAsked;
    this.onInput(...tapeInput(tape));
    if (!wasAsked) this.context.service(Player).refresh();
  }

  clearBooks(): void {
    const stale = [...this.market.channels.values()].filter(({ book }) => book.volume() > 0);
    if (stale.length === 0) return;
    const writer = new TapeWriter();
    writer.begin(this.context.now());
    for (const { symbol } of stale) writer.clear(symbol);
    this.add(writer.take());
  }

  mark(time: number): void {
    this.marks.push(this.arrived);
    this.add({ words: Float64Array.of(time, MESSAGE_HEAD_WORDS), symbols: [], events: [] });
  }
}

/** A feed of another agent. */
export class FeedStandIn extends StandIn {
  readonly feed: MirroredFeed;
  private readonly player: Player;
  private readonly opened = new Subject<never>();
  private readonly asked = new Set<string>();
  /** The last message that has come, by the other agent's count. */
  private after: ItemOf<'open'>['after'];
  private skipped = 0;

  constructor(context: ModuleContext, address: string) {
    super(context, address, 'feed');
    this.player = context.service(Player);
    this.feed = new MirroredFeed(context, () => this.passOnAsks());
  }

  get keepsAgentUp(): boolean {
    return !this.feed.finished;
  }

  get waiting(): number {
    return this.feed.arrived - this.feed.taken;
  }

  protected get isNeeded(): boolean {
    return !this.feed.exhausted;
  }

  protected get isUrgent(): boolean {
    return this.feed.kind !== 'live';
  }

  override start(): void {
    super.start();
    this.feed.start();
  }

  override stop(): void {
    super.stop();
    this.feed.stop();
  }

  emit(request: FlowRequest): Observable<Message> {
    const { feed } = this;
    const events = feed.emit(request);
    const { symbols, period } = parseMarketDataRequest(request.text);
    if (period === undefined || feed.opening !== undefined) return events;
    // Where the days of built bars begin is not known until the feed has told its zone.
    feed.ask(symbols);
    return concat(this.opened, events);
  }

  onReady(): void {
    this.passOnAsks();
  }

  onTape(tape: Tape, messages: number): void {
    const { feed } = this;
    if (feed.kind === undefined || feed.exhausted) return;
    feed.add(tape);
    this.after = { position: (this.after?.position ?? 0) + messages, time: feed.lastArrival };
  }

  onItem(item: Item): void {
    const { feed } = this;
    if (item.is === 'opened') this.open(item);
    else if (item.is === 'book') this.takeBooks(item);
    else if (item.is === 'next') feed.mark(item.time);
    else if (item.is === 'ended') {
      if (!this.player.isReady) this.context.warn('it has played to its end already; only its last books are left');
      feed.onInput({ is: 'ended' }, undefined);
    }
  }

  summary(): string[] {
    return [...this.feed.summary(), ...(this.skipped > 0 ? [`${counted(this.skipped, 'message')} missed`] : [])];
  }

  protected opening(): Pick<ItemOf<'open'>, 'after'> {
    return { after: this.after };
  }

  protected onLinked(): void {
    this.asked.clear();
    this.passOnAsks();
  }

  protected onUnlinked({ reason, how }: LinkEnd): void {
    if (!this.isNeeded || how === 'refused') return;
    this.context.warn(`${printable(reason)}; waiting for the feed to come back`);
    if (this.feed.kind === 'live') this.feed.clearBooks();
  }

  private open({ kind, firstTime, symbols, origin, zone }: ItemOf<'opened'>): void {
    const { feed } = this;
    if (feed.kind !== undefined && feed.kind !== kind) throw new UserError(`it was ${feed.kind}, and is now ${kind}`);
    if (feed.opening !== undefined) return;
    const [wanted] = feed.wanted;
    if (symbols !== undefined && wanted !== undefined && !symbols.some((symbol) => feed.wanted.has(symbol)))
      throw new UserError(
        printable(`${origin} has no data for ${[...feed.wanted].join(', ')}${hint(wanted, symbols)}`),
      );
    feed.zone = parseZone(zone);
    feed.onInput({ is: 'opened', kind, firstTime, symbols, origin }, undefined);
    this.opened.complete();
  }

  private takeBooks({ position, skipped, lastPrices }: ItemOf<'book'>): void {
    const { feed } = this;
    this.after = { position, time: this.after?.time ?? 0 };
    for (const [symbol, price] of lastPrices) feed.market.book(symbol).lastPrice = price;
    this.skipped += skipped;
    if (skipped > 0) this.context.warn(`${counted(skipped, 'message')} were missed; the books are whole again`);
  }

  /** As a feed here would, it waits for the file's last command, so that no strategy misses the beginning. */
  private passOnAsks(): void {
    const { link, asked } = this;
    if (link === undefined || !this.player.isReady) return;
    const symbols = [...this.feed.wanted].filter((symbol) => asked.size < asked.add(symbol).size);
    while (symbols.length > 0) link.send({ is: 'ask', symbols: symbols.splice(0, MAX_SYMBOLS) });
  }
}

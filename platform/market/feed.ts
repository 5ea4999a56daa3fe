import { Observable, Subject } from 'rxjs';
import type { FlowRequest, ModuleContext } from '../container/module.ts';
import { Clock } from '../kernel/clock.ts';
import { Mailboxes } from '../kernel/mailboxes.ts';
import { UserError } from '../model/errors.ts';
import type { MarketEvent, Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import { counted } from '../text/format.ts';
import { hint } from '../text/nearest.ts';
import { BuiltBars } from './bar-builder.ts';
import { Market } from './market.ts';
import { Player } from './player.ts';
import { Content, parseMarketDataRequest, QUOTES } from './request.ts';
import { TapeQueue } from './tape-queue.ts';
import { bytesOf, skipMessages, type Tape, wordsOf } from './tape.ts';

export type FeedKind = 'historical' | 'live';

/** What a feed's edge learns when it opens. */
export interface FeedOpening {
  readonly kind: FeedKind;
  /** The time of a historical feed's first message. */
  readonly firstTime?: Time | undefined;
  /** All of its symbols, if they are known. */
  readonly symbols?: readonly string[] | undefined;
  /** The file or the place that it reads, for messages. */
  readonly origin?: string | undefined;
}

/** What a feed's edge journals. A `tape` has its words beside it, as bytes. */
export type FeedInput =
  | ({ readonly is: 'opened' } & FeedOpening)
  | ({ readonly is: 'tape' } & Omit<Tape, 'words'>)
  | { readonly is: 'ended' };

/** The arguments of `context.input` for a tape. */
export function tapeInput(tape: Tape): [FeedInput, Uint8Array] {
  return [{ is: 'tape', symbols: tape.symbols, events: tape.events }, bytesOf(tape)];
}

/** The pure side of every market-data module: its books, its subscribers and its place in the data. */
export class Feed {
  readonly market: Market;
  readonly queue: TapeQueue;
  /** Every symbol that has been asked for. */
  readonly wanted = new Set<string>();
  /** Fires when the edge may have more to do: a symbol was asked for, or a tape was used up. */
  readonly demands = new Subject<void>();
  opening: FeedOpening | undefined;
  /** Where the days of the bars that it builds begin. */
  zone = 'UTC';
  /** How many messages have arrived, and the last one's time. */
  arrived = 0;
  lastArrival: Time = NaN;
  played = 0;
  /** The edge has nothing more to give. */
  exhausted = false;
  finished = false;
  /** From 0 to 1. The edge sets it for the progress bar, and nothing pure reads it. */
  progress = 0;
  /** Messages before this time only build the books: the feed was first asked for after the clock had passed them. */
  private catchUpUntil: Time | undefined;
  private readonly catchingUp = new Set<string>();
  private readonly clock: Clock;
  private readonly player: Player;
  private readonly builtBars: BuiltBars;

  /** `kind` is undefined if only the edge can tell. */
  constructor(
    readonly context: ModuleContext,
    public kind: FeedKind | undefined,
  ) {
    this.clock = context.service(Clock);
    this.player = context.service(Player);
    this.market = new Market(this.clock);
    this.queue = new TapeQueue(this.market);
    this.builtBars = new BuiltBars(this.market, this.queue, this.clock);
  }

  get isAsked(): boolean {
    return this.wanted.size > 0;
  }

  /** Whether a historical feed's edge should bring another tape. */
  get needsTape(): boolean {
    return this.isAsked && this.player.isReady && this.queue.backlog < 1;
  }

  start(): void {
    this.player.add(this);
  }

  stop(): void {
    this.player.remove(this);
  }

  emit(asked: FlowRequest): Observable<Message> {
    const { text, ignored } = asked;
    const request = parseMarketDataRequest(text);
    this.checkSymbols(request.symbols);
    const content = ignored?.includes('bid') && ignored.includes('ask') ? request.content & ~QUOTES : request.content;
    return new Observable<MarketEvent>((observer) => {
      this.ask(request.symbols);
      const { period, zone = this.zone } = request;
      const subscriber = { content: period ? content & ~Content.bars : content, observer };
      for (const symbol of request.symbols) {
        const channel = this.market.channel(symbol);
        channel.sendSnapshot(subscriber, this.clock.now);
        observer.add(channel.subscribe(subscriber));
        if (period) observer.add(this.builtBars.subscribe(symbol, period, zone, observer));
      }
    });
  }

  /** Asks for symbols, which sets a historical feed off. */
  ask(symbols: readonly string[]): void {
    const fresh = symbols.filter((asked) => !this.wanted.has(asked));
    if (!this.isAsked || this.catchUpUntil !== undefined) this.catchUp(fresh);
    for (const symbol of fresh) this.wanted.add(symbol);
    this.player.refresh();
    this.demands.next();
  }

  /** Takes back what has not played. The edge is to bring it again, after the past of the symbols that came `late`. */
  rewind(late: readonly string[]): Tape[] {
    this.catchUp(late);
    this.arrived = this.played;
    this.exhausted = false;
    return this.queue.takeAll();
  }

  onInput(input: FeedInput, bytes: Uint8Array | undefined): void {
    if (input.is === 'opened') {
      this.opening = input;
      this.kind = input.kind;
      this.player.opened(this);
    } else if (input.is === 'tape')
      this.receive({ words: wordsOf(bytes!), symbols: input.symbols, events: input.events });
    else this.exhausted = true;
    this.finishIfDone();
  }

  /** Plays the next message of the queue. */
  playNext(): void {
    if (this.catchUpUntil !== undefined && this.queue.nextTime >= this.catchUpUntil) this.endCatchUp();
    this.played++;
    if (!this.queue.playNext()) return;
    this.demands.next();
    this.finishIfDone();
  }

  summary(): string[] {
    if (this.played === 0) return [];
    const { unknownOrders, crossedMessages } = this.market;
    const notes = [
      counted(this.played, 'message'),
      unknownOrders > 0 && `${counted(unknownOrders, 'update')} to orders that it never added`,
      crossedMessages > 0 && `book crossed after ${counted(crossedMessages, 'message')}`,
    ];
    return [notes.filter(Boolean).join('; ')];
  }

  private receive(tape: Tape): void {
    const { skipped, lastTime } = skipMessages(tape, Infinity);
    this.arrived += skipped;
    if (skipped > 0) this.lastArrival = lastTime;
    this.queue.push(tape);
    if (this.kind !== 'live') return;
    const mailboxes = this.context.service(Mailboxes);
    while (!this.queue.isEmpty) {
      this.playNext();
      mailboxes.drain();
    }
  }

  private catchUp(symbols: readonly string[]): void {
    this.catchUpUntil = this.player.timePlayedTo;
    if (this.catchUpUntil === undefined) return;
    for (const symbol of symbols) {
      this.catchingUp.add(symbol);
      this.market.channel(symbol).setMuted(true, this.clock.now);
    }
  }

  private endCatchUp(): void {
    this.catchUpUntil = undefined;
    for (const symbol of this.catchingUp) this.market.channel(symbol).setMuted(false, this.clock.now);
    this.catchingUp.clear();
  }

  private finishIfDone(): void {
    if (this.finished || !this.exhausted || !this.queue.isEmpty) return;
    this.finished = true;
    if (this.catchUpUntil !== undefined) this.endCatchUp();
    const unseen = [...this.wanted].filter((symbol) => !this.market.channel(symbol).seen);
    if (unseen.length > 0) this.context.warn(this.lacks(unseen));
    this.market.end();
    this.player.refresh();
  }

  /** A request is refused if the feed is known to have none of its symbols. */
  private checkSymbols(symbols: readonly string[]): void {
    const known = this.opening?.symbols;
    if (known !== undefined && !symbols.some((symbol) => known.includes(symbol)))
      throw new UserError(this.lacks(symbols));
  }

  private lacks(symbols: readonly string[]): string {
    const seen = [...this.market.channels.values()].filter((channel) => channel.seen).map(({ symbol }) => symbol);
    const origin = this.opening?.origin ?? this.context.urn;
    return `${origin} has no data for ${symbols.join(', ')}${hint(symbols[0], this.opening?.symbols ?? seen)}`;
  }
}

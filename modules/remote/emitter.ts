import { filter, type Observable, Subject } from 'rxjs';
import type { FlowRequest, Module, ModuleContext } from '../../platform/container/module.ts';
import { option } from '../../platform/container/option.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { liveFeed } from '../../platform/market/live-feed.ts';
import { Player } from '../../platform/market/player.ts';
import { parseMarketDataRequest } from '../../platform/market/request.ts';
import type { FeedWriter } from '../../platform/market/tape-writer.ts';
import type { Ask, Bid } from '../../platform/model/market.ts';
import type { Message } from '../../platform/model/messages.ts';
import { Listener } from './listener.ts';
import { subjectOption } from './subject.ts';

class Emitter implements Module {
  private readonly messages = new Subject<Message>();
  private count = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly listener: Listener,
  ) {}

  get keepsAgentUp(): boolean {
    return this.context.service(Player).timekeeping !== 'afterData';
  }

  /** A market-data request leaves out the messages of other symbols. */
  emit({ text }: FlowRequest): Observable<Message> {
    if (text.trim() === '') return this.messages;
    const symbols = new Set(parseMarketDataRequest(text).symbols);
    return this.messages.pipe(filter((message) => !('symbol' in message) || symbols.has(message.symbol!)));
  }

  connect(): Promise<void> {
    return this.listener.open((messages) => this.context.input(messages));
  }

  onInput(payload: unknown): void {
    const mailboxes = this.context.service(Mailboxes);
    for (const message of payload as Message[]) {
      this.count++;
      this.messages.next(message);
      mailboxes.drain();
    }
  }

  disconnect(): void {
    this.listener.close();
  }

  status(): string {
    return this.listener.describe(this.count);
  }

  summary(): string[] {
    return [this.status()];
  }
}

/** With an id it is about an order, and otherwise about a whole level. */
function writeQuote(writer: FeedWriter, { type, symbol, price, size, action, id }: Bid | Ask): void {
  const side = type === 'bid' ? 'buy' : 'sell';
  if (id === undefined) writer.level(symbol, side, price, action === 'delete' ? 0 : size);
  else if (action === 'delete') writer.remove(symbol, id);
  else writer.add(symbol, side, id, price, size);
}

/** False for a message that is no market event. */
function writeEvent(writer: FeedWriter, event: Message): boolean {
  const begun = (): FeedWriter => {
    writer.begin(event.time);
    return writer;
  };
  if (event.type === 'bid' || event.type === 'ask') writeQuote(begun(), event);
  else if (event.type === 'trade') begun().trade(event.symbol, event.price, event.size, event.side);
  else if (event.type === 'bar')
    begun().bar(event.symbol, event.open, event.high, event.low, event.close, event.volume);
  else if (event.type === 'marketstat' || event.type === 'dividend' || event.type === 'funding') begun().event(event);
  else return false;
  return true;
}

function emitterAsFeed(context: ModuleContext, listener: Listener): Module {
  const module = liveFeed(context, async (publish) => {
    await listener.open((messages) =>
      publish((writer) => {
        for (const message of messages) {
          const isWanted = !('symbol' in message) || module.feed!.wanted.has(message.symbol!);
          if (isWanted && !writeEvent(writer, message))
            listener.skip(`a feed takes market events, not ${message.type}`);
        }
      }),
    );
    return { watch: () => {}, close: () => listener.close() };
  });
  const status = (): string => listener.describe(module.feed!.played);
  return Object.assign(module, { status, summary: () => [status()] });
}

export const emitter = defineProvider({
  urn: 'metc:remote:emitter',
  description: 'emits the JSON objects published on a NATS subject; with asFeed, it is a live feed that keeps books',
  options: { subject: subjectOption('subscribe'), asFeed: option.flag().default(false) },
  create({ subject, asFeed }, context) {
    const listener = new Listener(context, subject);
    return asFeed ? emitterAsFeed(context, listener) : new Emitter(context, listener);
  },
});

import { filter, merge, Observable, Subject, Subscription, take } from 'rxjs';
import type { FeedOutput } from '../../platform/container/flows.ts';
import type { FlowRequest, Module, ModuleContext } from '../../platform/container/module.ts';
import { SINK_URN } from '../../platform/container/modules.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Message } from '../../platform/model/messages.ts';
import { grouped } from '../../platform/text/format.ts';
import { isOwnMessageType, OTHER_TYPES, type Schema } from './event-types.ts';
import { MAX_INSERT_CHAIN, MAX_INSERTED } from './limits.ts';
import type { Language, Runtime } from './runtime.ts';
import { Schedule } from './schedule.ts';

const QUOTES = ['bid', 'ask'];

/** The statements of one flow. */
interface Query {
  readonly topics: Map<string, Subject<Message>>;
  /** Its flow has a module before it. Without one, it hears what all flows bring. */
  readonly hasSource: boolean;
  lastHeard: Message | undefined;
}

/** An event that has to wait for the one at hand. `topic` is set if a statement inserted it. */
interface Waiting {
  readonly event: Message;
  readonly topic?: string;
  readonly through?: Query | undefined;
}

/** One CEP module: statements that share events, inserted streams and a schedule. It works on one event at a time. */
export class Namespace implements Module {
  private readonly schedule: Schedule;
  private readonly declared = new Map<string, Schema>();
  private queries: readonly Query[] = [];
  private readonly opened = new Subject<void>();
  private readonly waiting: Waiting[] = [];
  private isBusy = false;
  private serial = 0;
  private openInputs = 0;
  private hasEndedInput = false;

  constructor(
    private readonly context: ModuleContext,
    private readonly language: Language,
  ) {
    this.schedule = new Schedule(context, () => this.work());
  }

  emit({ text }: FlowRequest): Observable<Message> {
    return this.open(text, undefined);
  }

  transform(input: Observable<Message>, { text, to }: FlowRequest): Observable<Message> {
    const onlyFeeds = text === '' && to === SINK_URN && this.queries.length > 0;
    return onlyFeeds ? new Observable(() => this.listen(input, undefined)) : this.open(text, input);
  }

  receive(event: Message): void {
    this.work(event);
  }

  /** The feeds have set the clock by now. */
  onReady(): void {
    this.work();
  }

  private open(text: string, input: Observable<Message> | undefined): Observable<Message> {
    if (text.trim() === '') throw new UserError(`${this.context.urn} needs a statement, such as select * from trade`);
    const query: Query = { topics: new Map(), hasSource: input !== undefined, lastHeard: undefined };
    const output = this.language(text, this.runtimeFor(query));
    return new Observable((subscriber) => {
      this.work();
      this.queries = [...this.queries, query];
      subscriber.add(output.subscribe(subscriber));
      this.schedule.setAlarm();
      if (input === undefined) this.opened.next();
      else subscriber.add(this.listen(input, query));
      return () => {
        this.queries = this.queries.filter((other) => other !== query);
        this.schedule.setAlarm();
      };
    });
  }

  /** Quotes are most of a feed's events, so it is spared making them until a statement that hears it reads them. */
  private listen(input: FeedOutput, through: Query | undefined): Subscription {
    const hears = (query: Query): boolean => query === through || !query.hasSource;
    const wantsQuotes = (): boolean =>
      this.queries.some((query) => hears(query) && QUOTES.some((type) => query.topics.has(type)));
    const observer = {
      next: (event: Message) => this.work(event, through),
      complete: () => {
        this.hasEndedInput = true;
        listening.unsubscribe();
      },
    };
    this.openInputs++;
    const listening = new Subscription(() => this.openInputs--);
    const narrowed = through === undefined || wantsQuotes() ? undefined : input.without?.(QUOTES);
    listening.add((narrowed ?? input).subscribe(observer));
    if (narrowed === undefined) return listening;
    const addQuotes = (): void => {
      // A feed shows a new subscriber its book, but a statement hears only what happens after it was made.
      let isPastBook = false;
      const quotes = input.pipe(filter(({ type }) => isPastBook && QUOTES.includes(type)));
      listening.add(quotes.subscribe(observer.next));
      isPastBook = true;
    };
    listening.add(this.opened.pipe(filter(wantsQuotes), take(1)).subscribe(addQuotes));
    return listening;
  }

  private runtimeFor({ topics }: Query): Runtime {
    const subject = (topic: string): Subject<Message> =>
      topics.get(topic) ?? topics.set(topic, new Subject()).get(topic)!;
    return {
      schedule: this.schedule,
      declared: this.declared,
      serial: () => this.serial,
      hasRunDry: () => this.hasEndedInput && this.openInputs === 0,
      now: () => this.context.now(),
      events: (schema) =>
        schema.topics.length === 1 ? subject(schema.topics[0]) : merge(...schema.topics.map(subject)),
      insert: (topic, event) => void this.waiting.push({ event, topic }),
      warn: (message) => this.context.warn(message),
    };
  }

  /** Lets time pass, then hands out the event, if there is one. */
  private work(event?: Message, through?: Query): void {
    if (this.isBusy) return void (event && this.waiting.push({ event, through }));
    this.isBusy = true;
    try {
      this.schedule.advance();
      if (this.waiting.length > 0) this.workOffWaiting();
      if (event !== undefined) this.publish(event, through);
      if (this.waiting.length > 0) this.workOffWaiting();
      this.schedule.setAlarm();
    } catch (error) {
      this.waiting.length = 0;
      this.context.fail(error);
    }
    this.isBusy = false;
  }

  private workOffWaiting(): void {
    const { waiting } = this;
    for (let next = 0, roundEnd = 0, rounds = 0; next < waiting.length; next++) {
      if (next === roundEnd) [roundEnd, rounds] = [waiting.length, rounds + 1];
      if (rounds > MAX_INSERT_CHAIN || waiting.length > MAX_INSERTED) {
        throw new UserError(
          `statements kept feeding each other, for over ${grouped(MAX_INSERT_CHAIN)} rounds or ${grouped(MAX_INSERTED)} events; does one insert into a stream that it reads?`,
        );
      }
      const { event, topic, through } = waiting[next];
      if (topic === undefined) this.publish(event, through);
      else this.publishInserted(event, topic);
    }
    waiting.length = 0;
  }

  /** An event that came through a flow with statements of its own is not for the statements of other such flows. */
  private publish(event: Message, through: Query | undefined): void {
    const { queries } = this;
    this.serial++;
    for (let index = 0; index < queries.length; index++) {
      const query = queries[index];
      // Two flows from one feed bring the same event, and it must count once.
      if (through !== undefined && query !== through && (query.hasSource || query.lastHeard === event)) continue;
      if (!query.hasSource) query.lastHeard = event;
      const { topics } = query;
      topics.get(event.type)?.next(event);
      if (topics.has(OTHER_TYPES) && !isOwnMessageType(event.type)) topics.get(OTHER_TYPES)!.next(event);
    }
    this.schedule.runDeferred();
  }

  private publishInserted(event: Message, topic: string): void {
    this.serial++;
    for (const { topics } of this.queries) topics.get(topic)?.next(event);
    this.schedule.runDeferred();
  }
}

import { filter, map, NEVER, type Observable, Subject } from 'rxjs';
import { Directory } from '../../platform/container/directory.ts';
import type { Instance } from '../../platform/container/instance.ts';
import type { FlowRequest } from '../../platform/container/module.ts';
import { Modules } from '../../platform/container/modules.ts';
import { option } from '../../platform/container/option.ts';
import { Ids } from '../../platform/kernel/ids.ts';
import { type Inbox, Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { Outbox } from '../../platform/kernel/outbox.ts';
import { describeError, UserError } from '../../platform/model/errors.ts';
import {
  LOG_LEVELS,
  type LogLevel,
  type Message,
  type Notification,
  type Suggestion,
} from '../../platform/model/messages.ts';
import type { SidedOrderSpec } from '../../platform/trading/order-spec.ts';
import { Suggestions } from '../../platform/trading/suggestions.ts';
import { messageFrom } from './outside-message.ts';
import { gatesBefore } from './route.ts';
import type { Session } from './session.ts';

/** A FIX message's fields: by tag, as pairs where tags repeat, or as text with `|` between them. */
export type FixFields =
  | Readonly<Record<number, string | number>>
  | readonly (readonly [number, string | number])[]
  | string;

const TOPICS = ['ALL', 'ORDERS', 'SUGGESTIONS', 'EVENTS', 'NOTIFICATIONS', 'LOG'] as const;
type Topic = (typeof TOPICS)[number];

interface Link {
  readonly urn: string;
  readonly inbox: Inbox;
}

/** Where all that a strategy emits goes: its OUTPUT, its SUGGESTIONS, and the flows that begin at it. */
export class Output {
  private readonly emitted = new Subject<readonly [Topic, Message]>();
  private readonly mailboxes: Mailboxes;
  private readonly outbox: Outbox;
  private readonly leastLevel: number;
  private output: Link | undefined;
  private suggestions: Link | undefined;

  constructor(private readonly session: Session) {
    this.mailboxes = session.context.service(Mailboxes);
    this.outbox = session.context.service(Outbox);
    try {
      this.leastLevel = LOG_LEVELS.indexOf(option.oneOf(LOG_LEVELS).read(session.parameter('logLevel') ?? 'info'));
    } catch (error) {
      throw new UserError(`the parameter logLevel: ${describeError(error)}`);
    }
  }

  get links(): string[] {
    return [this.output?.urn ?? [], this.suggestions?.urn ?? []].flat();
  }

  connect(output: string | undefined, suggestions: string | undefined): void {
    const directory = this.session.context.service(Directory);
    this.output = output === undefined ? undefined : this.linkTo(directory.use(output));
    this.suggestions = suggestions === undefined ? undefined : this.linkTo(directory.use(suggestions));
  }

  /** For a flow that begins at the strategy. */
  stream({ text, to }: FlowRequest): Observable<Message> {
    const topic = option.oneOf(TOPICS).read(text || 'ALL');
    // The OUTPUT gets everything already, and must not get it twice.
    if (to === this.output?.urn) return NEVER;
    return this.emitted.pipe(
      filter(([emittedAs]) => topic === 'ALL' || emittedAs === topic),
      map(([, message]) => message),
    );
  }

  emit(message: Message, topic: Topic = 'ALL'): void {
    const link = (topic === 'SUGGESTIONS' && this.suggestions) || this.output;
    this.outbox.noteActivity(message);
    if (link !== undefined) this.mailboxes.post(link.inbox, message);
    if (this.emitted.observed) this.emitted.next([topic, message]);
  }

  log(level: LogLevel, message: string): void {
    if (LOG_LEVELS.indexOf(level) < this.leastLevel || !this.session.isInHandler('a log message')) return;
    this.emit({ type: 'log', ...this.stamp(), level, message: String(message) }, 'LOG');
  }

  notify(priority: Notification['priority'], subject: string, body: string): void {
    if (!this.session.permits('a notification', 'evenOnStop')) return;
    this.emit(
      { type: 'notification', ...this.stamp(), priority, subject: String(subject), body: String(body ?? '') },
      'NOTIFICATIONS',
    );
  }

  suggest(spec: Partial<SidedOrderSpec>, score: number, identifier: string): void {
    if (!this.session.permits('suggestTrade')) return;
    const { validUntil } = spec;
    const order = JSON.parse(JSON.stringify({ ...spec, validUntil: validUntil?.valueOf() })) as Suggestion['order'];
    const suggestionId = this.session.context.service(Ids).next();
    const suggestion: Suggestion = {
      type: 'suggestion',
      ...this.stamp(),
      suggestionId,
      order,
      score,
      identifier: String(identifier),
    };
    this.session.context.service(Suggestions).add(suggestion);
    this.emit(suggestion, 'SUGGESTIONS');
  }

  /** Only observers such as the report get these: one a bar would flood the sink. */
  plot(name: string, value: number, symbol: string | undefined): void {
    if (!this.outbox.activity.observed || !Number.isFinite(value) || this.session.isDeclaring) return;
    const { context } = this.session;
    this.outbox.noteActivity({
      type: 'plot',
      time: context.now(),
      source: context.urn,
      name: String(name),
      value,
      symbol,
    });
  }

  data(value: unknown): boolean {
    if (!this.session.permits('send')) return false;
    this.emit(messageFrom(value, this.session.context.now()));
    return true;
  }

  event(event: object): void {
    if (this.session.permits('sendEvent')) this.emit(messageFrom(event, this.session.context.now()), 'EVENTS');
  }

  eventToCep(event: object, source: string): void {
    const { session } = this;
    if (!session.permits('sendEventToCEP')) return;
    const message = messageFrom(event, session.context.now());
    this.postOrWarn('sendEventToCEP', () => session.subscriptions.cepModule(source), message);
  }

  fixMessage(given: FixFields, broker: string | undefined): void {
    if (!this.session.permits('sendMessage')) return;
    const message: Message = { type: 'fixMessage', ...this.stamp(), fields: fixPairs(given) };
    this.emit(message, 'ORDERS');
    // A dry run sends nothing, whichever broker it names.
    if (broker === undefined || this.session.orders.destination === undefined) return;
    this.postOrWarn('sendMessage', () => this.wayTo(broker), message);
  }

  /** A broker is reached through its gate, unless the strategy's own orders go round that. */
  private wayTo(broker: string): Instance {
    const { context, orders } = this.session;
    const named = context.service(Directory).use(broker, 'broker');
    const gates = gatesBefore(named, context.service(Modules));
    return [named, ...gates].find(({ urn }) => urn === orders.destination) ?? gates.at(0) ?? named;
  }

  private postOrWarn(action: string, find: () => Instance, message: Message): void {
    try {
      this.mailboxes.post(this.linkTo(find()).inbox, message);
    } catch (error) {
      this.session.warn(`${action} failed: ${describeError(error)}`);
    }
  }

  private stamp(): { time: number; source: string } {
    return { time: this.session.context.now(), source: this.session.context.urn };
  }

  private linkTo(instance: Instance): Link {
    if (instance.module.receive === undefined) throw new UserError(`${instance.urn} receives nothing`);
    const { context } = this.session;
    return { urn: instance.urn, inbox: context.service(Modules).inbox(instance, context.urn) };
  }
}

function fixPairs(given: FixFields): [number, string][] {
  const pairs: readonly (readonly unknown[])[] =
    typeof given === 'string'
      ? given.split('|').flatMap((field) => (field === '' ? [] : [field.split(/=(.*)/s)]))
      : Array.isArray(given)
        ? given
        : Object.entries(given);
  return pairs.map(([tag, value]) => {
    const isValid =
      Number.isSafeInteger(Number(tag)) && Number(tag) > 0 && (typeof value === 'string' || typeof value === 'number');
    if (!isValid) throw new UserError(`a FIX field is a numeric tag and a value, not ${String(tag)}=${String(value)}`);
    return [Number(tag), String(value)];
  });
}

import { type Observable, Subject } from 'rxjs';
import type { FlowRequest, Module, ModuleContext } from '../../../platform/container/module.ts';
import { option } from '../../../platform/container/option.ts';
import { Outbox } from '../../../platform/kernel/outbox.ts';
import { Player } from '../../../platform/market/player.ts';
import type { Time } from '../../../platform/model/market.ts';
import type { Message } from '../../../platform/model/messages.ts';
import { counted } from '../../../platform/text/format.ts';
import { summarizeAccount } from '../../../platform/trading/account-summary.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Broker } from '../../../platform/trading/broker.ts';
import { Accounts } from './accounts.ts';
import { checkTlsOptions } from './edge/dialer.ts';
import { Line, type LineEvent, type SessionView } from './edge/line.ts';
import type { FixOptions } from './options.ts';
import { Desk } from './orders/desk.ts';
import { VenueOrder } from './orders/venue-orders.ts';
import { Receiver } from './session/receiver.ts';
import { type Phase, Session } from './session/session.ts';
import { Incoming } from './wire/incoming.ts';

/** While the agent's clock is not the wall's, the edge tells the time this often. */
const WALL_REFRESH_MS = 1000;
const PHASES: Record<Phase, string> = {
  down: 'not logged on',
  loggingOn: 'logging on',
  catchingUp: 'catching up',
  loggedOn: 'logged on',
  loggingOut: 'logging out',
};

/** Joins the pure session and its orders to the edge. */
export class FixBroker implements Module, Broker, SessionView {
  readonly keepsAgentUp = true;
  readonly broker: Broker = this;
  readonly messages: Observable<Message>;
  private readonly traffic = new Subject<Message>();
  private readonly books: Accounts;
  private readonly session: Session;
  private readonly receiver: Receiver;
  private readonly desk: Desk;
  private readonly line: Line;
  private readonly player: Player;
  /** As the edge last told it. */
  private wall: Time = 0;
  /** A logon that keeps failing in one way is told of once. */
  private lastWarning: string | undefined;

  constructor(
    options: FixOptions,
    private readonly context: ModuleContext,
  ) {
    checkTlsOptions(options);
    this.player = context.service(Player);
    this.books = new Accounts(options, context);
    this.line = new Line(options, context, this);
    this.session = new Session(options, {
      now: () => (this.player.timekeeping === 'wall' ? Math.max(this.wall, context.now()) : this.wall),
      write: (body) => this.write(body),
      hangUp: () => {
        const { connection } = this.line;
        context.effect(() => connection?.end());
      },
      tell: (news) => context.service(Outbox).tell(`${context.name}: ${news}`),
      warn: (message) => this.warn(message),
    });
    this.desk = new Desk(this.session, this.books, context);
    this.receiver = new Receiver(this.session, this.desk);
    this.messages = this.desk.orders.messages;
  }

  get phase(): Phase {
    return this.session.phase;
  }

  get nextDue(): Time {
    const refresh = this.isAvailable && this.player.timekeeping !== 'wall' ? this.wall + WALL_REFRESH_MS : Infinity;
    return Math.min(this.session.nextDue, this.receiver.nextDue, refresh);
  }

  get isAvailable(): boolean {
    return this.phase === 'loggedOn';
  }

  get accounts(): readonly Account[] {
    return this.books.all;
  }

  accountOf(source: string): Account {
    return this.books.of(source);
  }

  start(): void {
    this.books.start();
  }

  stop(): void {
    this.books.stop();
  }

  onResume(): void {
    if (this.phase !== 'down') this.session.drop();
  }

  connect(): Promise<void> {
    return this.line.open();
  }

  leave(): Promise<void> {
    return this.line.close();
  }

  disconnect(): Promise<void> {
    return this.line.close();
  }

  dispose(): void {
    this.line.dispose();
  }

  receive(message: Message): void {
    const { desk } = this;
    if (message.type === 'order') desk.requests.place(new VenueOrder(message, this.accountOf(message.source)));
    else if (message.type === 'orderCancel' || message.type === 'orderReplace') desk.requests.change(message);
    else if (message.type === 'fixMessage') desk.sendRaw(message);
  }

  emit({ text }: FlowRequest): Observable<Message> {
    return option.oneOf(['reports', 'wire']).read(text || 'reports') === 'wire' ? this.traffic : this.messages;
  }

  onInput(payload: unknown, bytes: Uint8Array | undefined): void {
    const { session, receiver } = this;
    const { event, wall, cause } = payload as LineEvent;
    this.wall = wall;
    switch (event) {
      case 'opened':
        return receiver.connected();
      case 'message': {
        const message = new Incoming(Buffer.from(bytes!.buffer, bytes!.byteOffset, bytes!.length));
        this.show(message);
        return receiver.receive(message);
      }
      case 'due':
        if (wall >= receiver.nextDue) receiver.inbound.askAgain();
        return session.keepAlive();
      case 'leave':
        return session.logOut();
      case 'closed':
        return session.lost(cause!);
    }
  }

  /** With no numbers, the next Logon starts both from 1. */
  resetSequence(numbers?: readonly [nextOut: number, nextIn: number]): void {
    const { session } = this;
    if (session.isUp) session.abandon('The sequence numbers are being reset');
    else if (session.phase !== 'down') session.drop();
    session.logon.settled(session.link.now());
    if (numbers === undefined) session.logon.resets = true;
    else this.receiver.restartAt(...numbers);
  }

  status(): string {
    const { size } = this.desk.orders.working;
    const numbers = `next numbers ${this.session.outbound.next} out, ${this.receiver.inbound.next} in`;
    return `${PHASES[this.phase]}; ${numbers}; ${counted(size, 'order')} working`;
  }

  summary(): string[] {
    const { size } = this.desk.orders.working;
    const left = size > 0 ? [`${counted(size, 'order')} may still be working at the venue`] : [];
    return [...this.accounts.flatMap((account) => summarizeAccount(account)), ...left];
  }

  private write(body: string): void {
    // The connection is chosen now: by the time that the journal has this input, there may be another.
    const { connection } = this.line;
    this.context.effect(() => connection?.write(body));
    if (this.traffic.observed) this.show(new Incoming(Buffer.from(body)));
  }

  private show(message: Incoming): void {
    const { context, traffic } = this;
    if (traffic.observed)
      traffic.next({ type: 'fixMessage', time: context.now(), fields: message.pairs, source: context.urn });
  }

  private warn(message: string): void {
    if (message !== this.lastWarning) this.context.warn(message);
    this.lastWarning = this.phase === 'loggingOn' ? message : undefined;
  }
}

import type { Time } from '../../../../platform/model/market.ts';
import { field } from '../wire/fields.ts';
import { type Incoming, Violation } from '../wire/incoming.ts';
import { MsgType, RejectReason, Tag } from '../wire/tags.ts';
import { checkHeader, fatalFault, rejectFields } from './header.ts';
import { Inbound } from './inbound.ts';
import type { Session } from './session.ts';

const RESET_ADVICE = '. If the venue has started its numbers again, use resetSequence, resetAt or resetOnLogon';
/** These are answered even while a gap is open, or both sides could wait for each other. */
const URGENT: readonly (string | undefined)[] = [
  MsgType.Logon,
  MsgType.Logout,
  MsgType.ResendRequest,
  MsgType.TestRequest,
];

/** What a session carries messages for. */
export interface Application {
  /** It is logged on, and nothing that the venue has sent is missing. */
  onLoggedOn(): void;
  /** Gets each message once and in order. It may throw a `Violation`. */
  onMessage(message: Incoming): void;
  /** This message had to be rejected, so what it said is lost. */
  onUnreadable(message: Incoming): void;
  /** Any message, in either direction, may have been lost for good. */
  onBreak(): void;
}

/** The session's rules for what the venue sends. */
export class Receiver {
  readonly inbound: Inbound;
  /** On this connection, a reset by the venue has been confirmed with a Logon. */
  private hasJoinedReset = false;

  constructor(
    private readonly session: Session,
    private readonly application: Application,
  ) {
    this.inbound = new Inbound(session.outbound, session.link, (message) => this.handle(message));
  }

  /** When a resend that does not come is asked for again. */
  get nextDue(): Time {
    return this.session.isUp ? (this.inbound.waitingSince ?? Infinity) + this.session.intervalMs : Infinity;
  }

  connected(): void {
    const { session, inbound } = this;
    this.hasJoinedReset = false;
    session.logon.prepare(session.link.now());
    if (session.logon.resets) this.restartAt(1, 1);
    else inbound.restartAt(inbound.next);
    session.logOn();
  }

  restartAt(nextOut: number, nextIn: number): void {
    this.session.outbound.restartAt(nextOut);
    this.inbound.restartAt(nextIn);
    this.application.onBreak();
  }

  receive(message: Incoming): void {
    const { session, inbound } = this;
    if (session.phase === 'down') return;
    session.heard();
    if (!this.belongs(message)) return;
    const { type, number } = message;
    if (type === MsgType.Logon && message.flag(Tag.ResetSeqNumFlag) && number === 1) this.joinReset();
    if (type === MsgType.SequenceReset && !message.flag(Tag.GapFillFlag)) this.handle(message);
    // A Logout tells why the numbers differ, so it is heard whatever its own.
    else if (number < inbound.next && type !== MsgType.Logout) this.tooLow(message);
    else this.take(message);
    if (session.phase !== 'catchingUp' || inbound.waitingSince !== undefined) return;
    session.phase = 'loggedOn';
    session.link.tell(`logged on to ${session.options.targetCompId}`);
    this.application.onLoggedOn();
  }

  private take(message: Incoming): void {
    const { session, inbound } = this;
    const isUrgent = URGENT.includes(message.type);
    // Some venues do not count the Logout with which they refuse a Logon.
    const counts = session.phase !== 'loggingOn' || message.type === MsgType.Logon;
    if (isUrgent) this.handle(message);
    const leavesGap = message.number > inbound.next && session.phase !== 'down';
    if (counts && (message.number === inbound.next || leavesGap)) inbound.take(message, isUrgent);
  }

  private belongs(message: Incoming): boolean {
    const { session, inbound } = this;
    const isUnasked =
      session.phase === 'loggingOn' && message.type !== MsgType.Logon && message.type !== MsgType.Logout;
    const fault =
      fatalFault(message, session.options, session.link.now()) ??
      (isUnasked ? 'The first message is not a Logon' : undefined);
    if (fault === undefined) return true;
    if (fault instanceof Violation) {
      session.outbound.send(MsgType.Reject, rejectFields(message, fault, session.options.version));
      // One that is only late keeps its number, and so is asked for again: this process may have been suspended.
      if (fault.reason === RejectReason.compId && message.number === inbound.next) inbound.next++;
    }
    session.abandon(fault instanceof Violation ? fault.message : fault);
    return false;
  }

  private joinReset(): void {
    const { session, inbound } = this;
    if (session.logon.resets) return;
    // Both sides are at their first message already: a Logon in answer would be answered in turn, without end.
    if (inbound.next <= 2 && (this.hasJoinedReset || session.outbound.next === 2)) return inbound.restartAt(1);
    session.link.warn('the venue has reset the sequence numbers');
    session.phase = 'loggingOn';
    session.logon.resets = this.hasJoinedReset = true;
    this.restartAt(1, 1);
    session.logOn();
  }

  private tooLow(message: Incoming): void {
    if (message.flag(Tag.PossDupFlag)) return this.orReject(message, () => checkHeader(message));
    this.session.abandon(
      `MsgSeqNum too low, expecting ${this.inbound.next} but received ${message.number}`,
      RESET_ADVICE,
    );
    this.application.onBreak();
  }

  private handle(message: Incoming): void {
    this.orReject(message, () => {
      checkHeader(message);
      this.dispatch(message);
    });
  }

  private orReject(message: Incoming, work: () => void): void {
    const { session } = this;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      session.link.warn(`rejected the venue's message ${message.number}: ${error.message}`);
      session.outbound.send(MsgType.Reject, rejectFields(message, error, session.options.version));
      if (session.phase === 'loggingOn' || error.reason === RejectReason.sendingTime) session.abandon(error.message);
      this.application.onUnreadable(message);
    }
  }

  private dispatch(message: Incoming): void {
    const { session } = this;
    switch (message.type) {
      case MsgType.Heartbeat:
        return;
      case MsgType.TestRequest:
        message.need(Tag.TestReqID);
        return session.outbound.send(MsgType.Heartbeat, field(Tag.TestReqID, message.echo(Tag.TestReqID)));
      case MsgType.ResendRequest:
        return this.resend(message);
      case MsgType.SequenceReset:
        return this.skip(message);
      case MsgType.Logon:
        if (session.phase !== 'loggingOn') return;
        session.phase = 'catchingUp';
        return session.logon.settled(session.link.now());
      case MsgType.Logout:
        return this.loggedOut(message);
      default:
        return this.application.onMessage(message);
    }
  }

  private resend(message: Incoming): void {
    const { outbound } = this.session;
    const [first, last] = [Math.max(1, message.count(Tag.BeginSeqNo)), message.count(Tag.EndSeqNo)];
    if (first >= outbound.next || (last !== 0 && last < first))
      throw new Violation(RejectReason.wrongValue, Tag.BeginSeqNo, `No messages from ${first} to ${last} were sent`);
    outbound.resend(first, last);
  }

  private skip(message: Incoming): void {
    const { inbound } = this;
    const next = message.count(Tag.NewSeqNo);
    const isGapFill = message.flag(Tag.GapFillFlag);
    if (next < (isGapFill ? message.number + 1 : inbound.next))
      throw new Violation(RejectReason.wrongValue, Tag.NewSeqNo, `Attempt to lower the sequence number to ${next}`);
    if (next <= inbound.next) return;
    if (!isGapFill) this.session.link.warn(`the venue has skipped its messages ${inbound.next} to ${next - 1}`);
    inbound.skipTo(next);
    if (!isGapFill) this.application.onBreak();
  }

  private loggedOut({ text }: Incoming): void {
    const { session } = this;
    const why = text === undefined ? '' : `: ${text}${/seq/i.test(text) ? RESET_ADVICE : ''}`;
    if (session.phase === 'loggingOut') return session.drop();
    if (session.phase === 'loggingOn') return session.drop(`the venue refused the Logon${why}`);
    session.outbound.send(MsgType.Logout);
    session.drop(`the venue logged out${why}`);
  }
}

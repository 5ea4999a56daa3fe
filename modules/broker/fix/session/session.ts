import type { Time } from '../../../../platform/model/market.ts';
import type { FixOptions } from '../options.ts';
import { field } from '../wire/fields.ts';
import { MsgType, Tag } from '../wire/tags.ts';
import type { Link } from './link.ts';
import { Logon } from './logon.ts';
import { Outbound } from './outbound.ts';

export const LOGON_WAIT_MS = 10_000;
/** The venue's heartbeats may be this much late, as a factor. */
const GRACE = 1.2;

/** In `catchingUp` the venue has answered the Logon, but what it sent while we were away is still missing. */
export type Phase = 'down' | 'loggingOn' | 'catchingUp' | 'loggedOn' | 'loggingOut';

/** The life of a FIX session: logon, heartbeats and logout. It is pure, so the journal rebuilds it. */
export class Session {
  phase: Phase = 'down';
  readonly outbound: Outbound;
  readonly logon: Logon;
  readonly intervalMs: number;
  private lastHeard: Time = 0;
  /** When the TestRequest went that is still open. */
  private testedAt: Time | undefined;

  constructor(
    readonly options: FixOptions,
    readonly link: Link,
  ) {
    this.outbound = new Outbound(options, link);
    this.logon = new Logon(options);
    this.intervalMs = options.heartbeat * 1000;
  }

  get isUp(): boolean {
    return this.phase === 'catchingUp' || this.phase === 'loggedOn';
  }

  /** When `keepAlive` next has something to do. */
  get nextDue(): Time {
    if (this.phase === 'loggingOn') return this.lastHeard + LOGON_WAIT_MS;
    return this.isUp ? Math.min(this.outbound.lastSent + this.intervalMs, this.silenceEnds) : Infinity;
  }

  private get silenceEnds(): Time {
    return (this.testedAt ?? this.lastHeard) + GRACE * this.intervalMs;
  }

  logOn(): void {
    this.phase = 'loggingOn';
    this.outbound.connection++;
    this.heard();
    this.outbound.send(MsgType.Logon, this.logon.fields);
  }

  heard(): void {
    this.lastHeard = this.link.now();
    this.testedAt = undefined;
  }

  keepAlive(): void {
    const now = this.link.now();
    if (now < this.nextDue) return;
    if (this.phase === 'loggingOn') this.drop(`the venue did not answer the Logon within ${LOGON_WAIT_MS / 1000} s`);
    else if (now < this.silenceEnds) this.outbound.send(MsgType.Heartbeat);
    else if (this.testedAt !== undefined) this.abandon('No answer to a TestRequest');
    else {
      this.testedAt = now;
      this.outbound.send(MsgType.TestRequest, field(Tag.TestReqID, this.outbound.next));
    }
  }

  /** The venue's messages are still taken until it answers. */
  logOut(): void {
    if (this.phase === 'down' || this.phase === 'loggingOut') return;
    if (this.phase === 'loggingOn') return this.drop();
    this.phase = 'loggingOut';
    this.outbound.send(MsgType.Logout);
  }

  /** Tells the venue why the session cannot go on, and hangs up. */
  abandon(cause: string, advice = ''): void {
    if (this.phase !== 'loggingOut') this.outbound.send(MsgType.Logout, field(Tag.Text, cause));
    this.drop(`logged out: ${cause}${advice}`);
  }

  /** The connection has gone. */
  lost(cause: string): void {
    if (this.phase === 'loggingOut') this.drop();
    else if (this.isUp) this.drop(`the line is down: ${cause}; dialing again`);
    else
      this.drop(
        `the Logon got no answer: ${cause}. Check the CompIDs, version and tls, and that nobody else is logged on`,
      );
  }

  drop(warning?: string): void {
    if (warning !== undefined) this.link.warn(warning);
    this.phase = 'down';
    this.link.hangUp();
  }
}

import { Halt } from '../../../../platform/container/halt.ts';
import type { ModuleContext } from '../../../../platform/container/module.ts';
import { Committer } from '../../../../platform/journal/committer.ts';
import { wallTime } from '../../../../platform/kernel/wall.ts';
import type { Time } from '../../../../platform/model/market.ts';
import type { FixOptions } from '../options.ts';
import type { Phase } from '../session/session.ts';
import { Connection } from './connection.ts';
import { type Dial, dialer } from './dialer.ts';
import { Password } from './password.ts';

export const FIRST_REDIAL_MS = 125;
export const MAX_REDIAL_MS = 4000;
/** How long a start waits for the logon, so that the strategies which start next can trade at once. */
const START_WAIT_MS = 3000;
export const LOGOUT_WAIT_MS = 2000;
const WATCH_MS = 100;

/** What the edge journals; a `message` comes with its bytes, and `closed` with its cause. */
export interface LineEvent {
  readonly event: 'opened' | 'message' | 'due' | 'leave' | 'closed';
  readonly wall: Time;
  readonly cause?: string | undefined;
}

/** What the edge reads of the pure side. */
export interface SessionView {
  readonly phase: Phase;
  readonly nextDue: Time;
}

/** The edge: it keeps a connection to the venue, and turns all that happens to it into inputs. */
export class Line {
  /** From `opened` to `closed`. */
  connection: Connection | undefined;
  private dialing: Connection | undefined;
  private isWanted = false;
  private isDisposed = false;
  private closing: Promise<void> | undefined;
  private redialMs = FIRST_REDIAL_MS;
  private redial: NodeJS.Timeout | undefined;
  private watch: NodeJS.Timeout | undefined;
  private lastFailure: string | undefined;
  /** Ends the wait of a start or a logout. */
  private wake: (() => void) | undefined;

  constructor(
    private readonly options: FixOptions,
    private readonly context: ModuleContext,
    private readonly session: SessionView,
  ) {}

  async open(): Promise<void> {
    const password = new Password(this.options, this.context);
    const dial = await dialer(this.options, this.context);
    [this.isWanted, this.redialMs, this.lastFailure] = [true, FIRST_REDIAL_MS, undefined];
    this.watch = setInterval(() => wallTime() >= this.session.nextDue && this.input('due'), WATCH_MS);
    this.dial(dial, password);
    const halted = this.context.service(Halt).requests.subscribe(() => this.wake?.());
    await this.wait(START_WAIT_MS);
    halted.unsubscribe();
  }

  /** A signal may come while a stop is logging out. */
  close(): Promise<void> {
    return (this.closing ??= this.logOut().finally(() => (this.closing = undefined)));
  }

  /** Its inputs would reach a new module of the same name. */
  dispose(): void {
    this.isDisposed = true;
  }

  private async logOut(): Promise<void> {
    this.isWanted = false;
    clearInterval(this.watch);
    clearTimeout(this.redial);
    if (this.session.phase !== 'down') this.input('leave');
    // If the journal takes no more inputs, the phase has stayed, and nothing may be said.
    if (this.session.phase === 'loggingOut') await this.wait(LOGOUT_WAIT_MS);
    if (this.dialing === undefined) return;
    this.dialing.cut();
    await this.wait(LOGOUT_WAIT_MS);
  }

  private dial(dial: Dial, password: Password): void {
    const { context, options } = this;
    const committer = context.service(Committer);
    this.dialing = new Connection(dial, options.version, password, {
      opened: () => {
        this.connection = this.dialing;
        this.input('opened');
      },
      message: (bytes) => {
        this.input('message', undefined, bytes);
        if (this.session.phase !== 'loggedOn' || !this.isWanted) return;
        [this.redialMs, this.lastFailure] = [FIRST_REDIAL_MS, undefined];
        this.wake?.();
      },
      garbled: (cause) => context.warn(`ignored a garbled message: ${cause}`),
      congestion: () => committer.congestion(),
      closed: (cause) => {
        this.closed(cause);
        if (!this.isWanted) return;
        this.redial = setTimeout(() => this.dial(dial, password), this.redialMs);
        this.redialMs = Math.min(2 * this.redialMs, MAX_REDIAL_MS);
      },
    });
  }

  private closed(cause = 'closed by the venue'): void {
    const { host, port } = this.options;
    const wasOpen = this.connection !== undefined;
    this.connection = this.dialing = undefined;
    if (this.session.phase !== 'down') this.input('closed', cause);
    else if (!wasOpen && this.isWanted && cause !== this.lastFailure) {
      this.lastFailure = cause;
      this.context.warn(`cannot reach ${host}:${port}: ${cause}; still trying`);
    }
    this.wake?.();
  }

  private input(event: LineEvent['event'], cause?: string, bytes?: Buffer): void {
    if (!this.isDisposed) this.context.input({ event, wall: wallTime(), cause } satisfies LineEvent, bytes);
  }

  private async wait(atMostMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      timer = setTimeout(resolve, atMostMs);
    });
    this.wake = undefined;
    clearTimeout(timer);
  }
}

import type { Socket } from 'node:net';
import { frame, Framer } from '../wire/framer.ts';
import type { Dial } from './dialer.ts';
import type { Password } from './password.ts';

export const DIAL_WAIT_MS = 10_000;
export const MAX_UNWRITTEN_BYTES = 32 << 20;
export const MAX_GARBLED_IN_A_ROW = 100;
/** How long last words may take to leave. */
const LINGER_MS = 1000;

export interface ConnectionListener {
  opened(): void;
  message(bytes: Buffer): void;
  garbled(cause: string): void;
  closed(cause: string | undefined): void;
  /** While the agent is behind, a promise of when it has caught up. */
  congestion(): Promise<void> | undefined;
}

/** One socket, in whole messages. */
export class Connection {
  private readonly socket: Socket;
  private deadline: NodeJS.Timeout;
  private garbled = 0;

  constructor(
    dial: Dial,
    private readonly version: string,
    private readonly password: Password,
    private readonly listener: ConnectionListener,
  ) {
    const framer = new Framer({ message: (bytes) => this.take(bytes), garbled: (cause) => this.skip(cause) });
    let cause: string | undefined;
    this.deadline = setTimeout(() => this.cut(`no answer within ${DIAL_WAIT_MS / 1000} s`), DIAL_WAIT_MS);
    this.socket = dial(() => {
      clearTimeout(this.deadline);
      this.socket.setNoDelay(true);
      listener.opened();
    })
      .on('data', (chunk: Buffer) => {
        framer.push(chunk);
        const caughtUp = listener.congestion();
        if (caughtUp === undefined) return;
        this.socket.pause();
        void caughtUp.then(() => this.socket.resume());
      })
      .on(
        'error',
        (error: Error & { code?: string; reason?: string }) => (cause = error.reason ?? (error.message || error.code)),
      )
      .on('close', () => {
        clearTimeout(this.deadline);
        listener.closed(cause);
      });
  }

  /** What is lost here, the venue asks for again after the next logon. */
  write(body: string): void {
    if (!this.socket.writable) return;
    this.socket.write(frame(this.version, this.password.addTo(body)));
    if (this.socket.writableLength > MAX_UNWRITTEN_BYTES) this.cut('the venue has stopped reading');
  }

  end(): void {
    if (this.socket.destroyed) return;
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.cut(), LINGER_MS);
    this.socket.end();
  }

  cut(cause?: string): void {
    this.socket.destroy(cause === undefined ? undefined : new Error(cause));
  }

  private take(bytes: Buffer): void {
    if (this.socket.destroyed) return;
    this.garbled = 0;
    this.password.blankIn(bytes);
    this.listener.message(bytes);
  }

  private skip(cause: string): void {
    if (++this.garbled > MAX_GARBLED_IN_A_ROW) this.cut('what the venue sends is not FIX');
    else if (this.garbled === 1) this.listener.garbled(cause);
  }
}

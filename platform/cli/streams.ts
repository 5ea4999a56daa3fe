import { Subject } from 'rxjs';
import type { Terminal } from '../kernel/terminal.ts';
import { codeOf } from '../model/errors.ts';

const FLUSH_CHARACTERS = 1 << 16;
const CLEAR_LINE = '\r\x1b[K';

/** The process's standard output and error, with a status line at the foot of a terminal. */
export class StandardStreams implements Terminal {
  /** Standard output can take no more: with no error if its reader has gone, as after `| head`. */
  readonly lost = new Subject<Error | undefined>();
  isClosed = false;
  private pending = '';
  private unwritten = 0;
  private waiters: (() => void)[] = [];
  private showsStatus = false;

  constructor() {
    process.stdout.on('error', (error: Error) => {
      this.isClosed = true;
      this.lost.next(codeOf(error) === 'EPIPE' ? undefined : error);
    });
    // With standard error gone there is nowhere left to complain.
    process.stderr.on('error', () => {});
  }

  print(line: string): void {
    if (this.pending === '') queueMicrotask(() => this.flush());
    this.pending += `${line}\n`;
    if (this.pending.length > FLUSH_CHARACTERS) this.flush();
  }

  tell(line: string): void {
    this.flush();
    this.showStatus('');
    process.stderr.write(`${line}\n`);
  }

  /** Replaces the status line; empty text removes it. */
  showStatus(text: string): void {
    if (text !== '' || this.showsStatus) process.stderr.write(CLEAR_LINE + text);
    this.showsStatus = text !== '';
  }

  congestion(): Promise<void> | undefined {
    return this.unwritten > 4 * FLUSH_CHARACTERS ? this.written() : undefined;
  }

  /** Resolves when all that was printed has left the process. */
  written(): Promise<void> {
    this.flush();
    return this.unwritten === 0 ? Promise.resolve() : new Promise((resolve) => this.waiters.push(resolve));
  }

  private flush(): void {
    const text = this.pending;
    this.pending = '';
    if (text === '' || this.isClosed) return;
    if (process.stdout.isTTY) this.showStatus('');
    this.unwritten += text.length;
    process.stdout.write(text, () => {
      this.unwritten -= text.length;
      if (this.unwritten === 0) for (const waiter of this.waiters.splice(0)) waiter();
    });
  }
}

import { injectable } from 'inversify';
import { Subject } from 'rxjs';

/** The wish to end the agent before its run is complete. It is not journaled, so the run can be resumed. */
@injectable()
export class Halt {
  readonly requests = new Subject<void>();
  requested = false;
  /** What went wrong; empty after a signal. */
  readonly errors: unknown[] = [];

  request(): void {
    this.requested = true;
    this.requests.next();
  }

  abort(error: unknown): void {
    this.errors.push(error);
    this.request();
  }
}

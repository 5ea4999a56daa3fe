import { injectable } from 'inversify';

/** Ids for orders and requests. They follow from the journaled run id and a count, so a replay makes the same. */
@injectable()
export class Ids {
  runId = '';
  private count = 0;

  next(): string {
    return `${this.runId}-${++this.count}`;
  }
}

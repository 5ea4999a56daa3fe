import { injectable } from 'inversify';

/** What an edge would do alike in every run, such as parsing a file. A sweep keeps it; a single run has no use for that. */
@injectable()
export class SharedWork {
  /** If so, what `once` gives belongs to the sweep, which closes it. */
  readonly isKept: boolean = false;

  /** `key` has to be JSON. */
  once<Result extends object>(_key: unknown, make: () => Promise<Result>): Promise<Result> {
    return make();
  }
}

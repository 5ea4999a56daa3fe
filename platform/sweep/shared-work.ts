import { injectable } from 'inversify';

const MAX_KEPT = 8;

interface Closable {
  close(): void | Promise<void>;
}

/** What an edge would do alike in every run, such as parsing a file. A single run has no use for keeping it. */
@injectable()
export class SharedWork {
  /** If so, what `once` gives belongs to the sweep, which closes it. */
  readonly isKept: boolean = false;

  /** `key` has to be JSON. */
  once<Result extends Closable>(_key: unknown, make: () => Promise<Result>): Promise<Result> {
    return make();
  }
}

/** The shared work of the runs that one thread does for one sweep. */
export class KeptWork extends SharedWork {
  override readonly isKept = true;
  /** The one that was used last comes last. */
  private readonly results = new Map<string, Closable>();
  private readonly usedByRun = new Set<string>();

  override async once<Result extends Closable>(key: unknown, make: () => Promise<Result>): Promise<Result> {
    const text = JSON.stringify(key);
    const result = (this.results.get(text) as Result | undefined) ?? (await make());
    this.results.delete(text);
    this.results.set(text, result);
    this.usedByRun.add(text);
    return result;
  }

  /** Between runs: closes the oldest, but nothing that the last run used. */
  async trim(): Promise<void> {
    await this.closeAllBut(Math.max(MAX_KEPT, this.usedByRun.size));
    this.usedByRun.clear();
  }

  async closeAllBut(count: number): Promise<void> {
    for (const [key, result] of this.results) {
      if (this.results.size <= count) return;
      this.results.delete(key);
      await result.close();
    }
  }
}

import type { JournalRecord } from './records.ts';

/** Where records are kept. */
export interface Journal {
  /** What it holds, oldest first, in batches. It is read to its end before the first `append`. */
  read(): AsyncIterable<readonly JournalRecord[]>;
  /** Resolves once the batch would survive a crash. Calls never overlap. */
  append(records: readonly JournalRecord[]): Promise<void>;
  close(): Promise<void>;
}

export const JOURNAL = Symbol('Journal');

/** A journal that lasts as long as the object does. */
export class MemoryJournal implements Journal {
  readonly records: JournalRecord[] = [];

  async *read(): AsyncIterable<readonly JournalRecord[]> {
    yield [...this.records];
  }

  async append(records: readonly JournalRecord[]): Promise<void> {
    this.records.push(...structuredClone(records));
  }

  async close(): Promise<void> {}
}

import { inject, injectable } from 'inversify';
import { Subject } from 'rxjs';
import { JOURNAL, type Journal } from './journal.ts';
import type { JournalRecord } from './records.ts';

/** Feeds are held back while more than this waits for the disk. */
const MAX_WAITING_BYTES = 8 << 20;
/** What a record or a message is taken to weigh before it is encoded. */
const ITEM_BYTES = 256;

export type Effect = () => void;

/**
 * Writes records in batches, and lets each one's effects go only when it is stored.
 * While one batch is being written the next one gathers, so a slow disk means larger batches.
 */
@injectable()
export class Committer {
  /** The journal could not be written. No effect leaves after that. */
  readonly failures = new Subject<unknown>();
  private records: JournalRecord[] = [];
  private effects: Effect[] = [];
  private waitingBytes = 0;
  private writing: Promise<void> | undefined;
  private batchWritten: Promise<void> | undefined;
  private broken = false;

  constructor(@inject(JOURNAL) private readonly journal: Journal | undefined) {}

  get isJournaled(): boolean {
    return this.journal !== undefined;
  }

  get isBroken(): boolean {
    return this.broken;
  }

  /** With no record, the effects only keep their place behind earlier ones. */
  commit(record: JournalRecord | undefined, effects: readonly Effect[]): void {
    if (this.broken) return;
    if (this.journal === undefined) {
      for (const effect of effects) effect();
      return;
    }
    if (record !== undefined) {
      this.records.push(record);
      const bytes = record.input.kind === 'edge' ? (record.input.bytes?.length ?? 0) : 0;
      this.waitingBytes += bytes + ITEM_BYTES * (1 + record.sink.length + record.orders.length + effects.length);
    }
    for (const effect of effects) this.effects.push(effect);
    this.writing ??= this.writeAll(this.journal);
  }

  congestion(): Promise<void> | undefined {
    return this.waitingBytes > MAX_WAITING_BYTES && !this.broken ? (this.batchWritten ?? this.writing) : undefined;
  }

  /** Resolves when all that was committed before the call is stored and its effects have left, or the journal broke. */
  flushed(): Promise<void> {
    const { writing } = this;
    if (writing === undefined) return Promise.resolve();
    return Promise.race([writing, new Promise<void>((resolve) => this.effects.push(resolve))]);
  }

  private async writeAll(journal: Journal): Promise<void> {
    // Inputs that arrive together share a batch.
    await Promise.resolve();
    try {
      while (this.records.length > 0 || this.effects.length > 0) {
        const { records, effects } = this;
        [this.records, this.effects, this.waitingBytes] = [[], [], 0];
        if (records.length > 0) {
          const appended = journal.append(records);
          this.batchWritten = appended.catch(() => {});
          await appended;
        }
        for (const effect of effects) effect();
      }
    } catch (error) {
      this.broken = true;
      this.failures.next(error);
    }
    this.writing = this.batchWritten = undefined;
  }
}

import { Observable, type Subscriber } from 'rxjs';
import { Edges } from '../../platform/container/edges.ts';
import type { FlowRequest, Module, ModuleContext } from '../../platform/container/module.ts';
import { Modules } from '../../platform/container/modules.ts';
import { defineProvider } from '../../platform/container/provider.ts';
import { Committer } from '../../platform/journal/committer.ts';
import { Mailboxes } from '../../platform/kernel/mailboxes.ts';
import { TERMINAL, type Terminal } from '../../platform/kernel/terminal.ts';
import { Player } from '../../platform/market/player.ts';
import { UserError } from '../../platform/model/errors.ts';
import type { Message } from '../../platform/model/messages.ts';
import { counted } from '../../platform/text/format.ts';
import { type Cells, TableFile } from './table-file.ts';

/** What the edge journals: some rows of a reading, or with no rows its end. */
interface CsvInput {
  readonly id: number;
  readonly names?: readonly string[];
  readonly rows?: readonly Cells[];
}

/** One flow's way through one file. */
interface Reading {
  readonly id: number;
  readonly file: string;
  readonly isReversed: boolean;
  readonly subscriber: Subscriber<Message>;
  emitted: number;
  /** The names and the cells of the last row, by which a resume knows the file again. */
  lastRow: string;
}

class OtherFile extends UserError {}

const fingerprint = (names: readonly string[], cells: Cells): string => JSON.stringify([names, cells]);

class CsvModule implements Module {
  private readonly readings = new Map<number, Reading>();
  private lastId = 0;
  private emitted = 0;

  /** The readings whose files the edge has opened. They play one after the other. */
  private readonly opened = new WeakSet<Reading>();
  private playing: Promise<void> = Promise.resolve();
  private unplayed = 0;
  private release!: () => void;
  private readonly released = new Promise<void>((resolve) => (this.release = resolve));

  constructor(private readonly context: ModuleContext) {}

  get keepsAgentUp(): boolean {
    return this.readings.size > 0;
  }

  emit({ text }: FlowRequest): Observable<Message> {
    const { service, urn } = this.context;
    const file = text.trim().replace(/^r:\s*/, '');
    if (file === '') throw new UserError(`${urn} needs a file, as in metc:csv:system;prices.csv`);
    return new Observable((subscriber) => {
      const id = ++this.lastId;
      this.readings.set(id, { id, file, isReversed: file !== text.trim(), subscriber, emitted: 0, lastRow: '' });
      // The file is opened by one more `connect`, so a missing one is the failure of the command that named it.
      service(Edges).started(service(Modules).get(urn)!);
      return () => this.readings.delete(id);
    });
  }

  onInput(payload: unknown): void {
    const { id, names = [], rows } = payload as CsvInput;
    const reading = this.readings.get(id);
    if (reading === undefined) return;
    if (rows === undefined) return reading.subscriber.complete();
    const mailboxes = this.context.service(Mailboxes);
    // Columns are a row's own properties before they are set, so no name in a header reaches a prototype.
    const blank = Object.fromEntries(names.map((name) => [name, '']));
    reading.lastRow = fingerprint(names, rows.at(-1)!);
    for (const cells of rows) {
      if (reading.subscriber.closed) return;
      const values = { ...blank };
      for (let column = 0; column < cells.length; column++) values[names[column]] = cells[column];
      reading.emitted++;
      this.emitted++;
      reading.subscriber.next({ type: 'row', time: this.context.now(), values });
      mailboxes.drain();
    }
  }

  onReady(): void {
    this.release();
  }

  summary(): string[] {
    return this.emitted > 0 ? [`${counted(this.emitted, 'row')} of CSV`] : [];
  }

  async connect(): Promise<void> {
    const { context } = this;
    if (context.service(Player).isReady) this.release();
    for (const reading of this.readings.values()) {
      if (this.opened.has(reading)) continue;
      const file = await TableFile.open(context.locate(reading.file));
      if (!file.hasHeader) context.warn(`${reading.file} has no header, so its columns are column1, column2 and so on`);
      this.opened.add(reading);
      this.unplayed++;
      this.playing = this.playing
        .then(() => this.play(reading, file))
        .finally(() => file.close())
        // Another file is no failure of the run: with the right one, it can still be resumed.
        .catch((error: unknown) => (error instanceof OtherFile ? context.abort(error) : context.fail(error)))
        .finally(() => this.unplayed--);
    }
  }

  disconnect(): Promise<void> {
    this.release();
    return this.playing;
  }

  /** Historical feeds wait for the rows, so that a back-test sees the two in the same order each time. */
  congestion(): Promise<void> | undefined {
    return this.unplayed > 0 ? this.playing : undefined;
  }

  private async play(reading: Reading, file: TableFile): Promise<void> {
    const { id, subscriber, lastRow } = reading;
    const { names } = file;
    const changed = (): UserError => new OtherFile('this is not the data that the run began on', reading.file);
    let toPass = reading.emitted;
    await this.released;
    for await (const block of reading.isReversed ? file.backward() : file.forward()) {
      if (toPass > 0 && toPass <= block.length && fingerprint(names, block[toPass - 1]) !== lastRow) throw changed();
      const rows = block.slice(toPass);
      toPass = Math.max(0, toPass - block.length);
      await this.roomForMore();
      if (subscriber.closed) return;
      if (rows.length > 0) this.context.input({ id, names, rows } satisfies CsvInput);
    }
    if (toPass > 0) throw changed();
    this.context.input({ id } satisfies CsvInput);
  }

  /** Waits while the journal, the terminal or a sink is behind. */
  private async roomForMore(): Promise<void> {
    const { service } = this.context;
    await service(Committer).congestion();
    await service<Terminal>(TERMINAL).congestion?.();
    for (const { module } of service(Modules).running) if (!(module instanceof CsvModule)) await module.congestion?.();
  }
}

export const csvRows = defineProvider({
  urn: 'metc:csv:system',
  description: "emits any CSV's rows as maps; the request is a file, or r:FILE for its last row first",
  createdOnUse: true,
  create: (_, context) => new CsvModule(context),
});

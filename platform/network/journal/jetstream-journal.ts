import { Subject } from 'rxjs';
import { encodeBatch, JOURNAL_FORMAT } from '../../journal/codec.ts';
import type { Journal } from '../../journal/journal.ts';
import type { JournalRecord } from '../../journal/records.ts';
import type { AgentName } from '../agent-name.ts';
import { ensureStream, patiently, plainError, SETUP_PATIENCE_MS } from '../jetstream.ts';
import { Lease } from '../lease.ts';
import type { Nats } from '../nats.ts';
import { split } from '../parts.ts';
import { journalStream } from '../subjects.ts';
import { Appender } from './appender.ts';
import { FORMAT_HEADER, JournalReader } from './reader.ts';

/** How often an idle leader looks whether it still is one. */
const CHECK_MS = 1000;
const TERM_MARK = { data: new Uint8Array(0), headers: { [FORMAT_HEADER]: String(JOURNAL_FORMAT) } };

/** The journal as a JetStream stream, with one leader that writes it and any number of standbys. */
export class JetStreamJournal implements Journal {
  /** An idle leader has found that it was replaced. Its next append fails. */
  readonly replaced = new Subject<void>();
  private appender: Appender | undefined;
  private appends = 0;
  private isAppending = false;
  private checks: NodeJS.Timeout | undefined;

  private constructor(
    private readonly nats: Nats,
    private readonly name: AgentName,
    private readonly lease: Lease,
    private readonly notice: (text: string) => void,
    private readonly interrupted: AbortSignal,
  ) {}

  static async open(
    nats: Nats,
    name: AgentName,
    notice: (text: string) => void,
    interrupted: AbortSignal,
  ): Promise<JetStreamJournal> {
    // When the server's room is used up the agent has to stop: the journal's beginning is never given up for its end.
    const config = { description: `The journal of ${name.name}`, discard: nats.client.DiscardPolicy.New };
    const stream = await patiently(SETUP_PATIENCE_MS, () => ensureStream(nats, journalStream(name.name), config)).catch(
      (error: unknown) => Promise.reject(plainError(nats, 'the journal cannot be made', error)),
    );
    const { num_replicas: replicas, name: streamName } = stream.config;
    if (replicas < nats.replicas)
      notice(
        `the journal keeps its ${replicas} of the ${nats.replicas} replicas; "nats stream edit ${streamName}" adds more`,
      );
    return new JetStreamJournal(nats, name, await Lease.watch(nats, name), notice, interrupted);
  }

  /** While another agent leads, this follows what it writes. It ends once this one leads, or is interrupted. */
  async *read(): AsyncIterable<readonly JournalRecord[]> {
    const { lease, name } = this;
    const reader = new JournalReader(this.nats, name.name);
    let stoodBy = false;
    for await (const records of reader.batches()) {
      if (this.interrupted.aborted) return;
      if (records.length > 0) yield records;
      if (!reader.isCaughtUp) continue;
      if ((await lease.hasLapsed()) && (await this.takeOver(reader.position))) break;
      if (!stoodBy) this.notice(`another agent leads as ${name.name}; this one stands by`);
      stoodBy = true;
    }
    if (stoodBy) this.notice(`the leader has gone; this agent takes over as ${name.name}`);
    lease.stop();
    this.checks = setInterval(() => void this.check(), CHECK_MS);
  }

  async append(records: readonly JournalRecord[]): Promise<void> {
    const { nats } = this;
    this.appends++;
    this.isAppending = true;
    try {
      for (const part of split(nats, Buffer.concat(encodeBatch(records)))) {
        if (await this.appender!.append(part)) continue;
        throw nats.error(
          `another agent has taken over as ${this.name.name}. This one is fenced off, and nothing unrecorded has left it`,
        );
      }
    } catch (error) {
      this.name.release();
      throw plainError(nats, 'the agent has stopped, for its journal cannot be written', error);
    } finally {
      this.isAppending = false;
    }
  }

  async close(): Promise<void> {
    clearInterval(this.checks);
    this.lease.stop();
    this.name.release();
  }

  private async takeOver(last: number): Promise<boolean> {
    const { nats, name } = this;
    // The name comes first, so that an agent which reads the mark and then asks finds a leader.
    name.hold();
    const appender = new Appender(nats, journalStream(name.name), name.id, last);
    const leads = await appender
      .append(TERM_MARK)
      .catch((error: unknown) => Promise.reject(plainError(nats, 'the journal cannot be written', error)));
    if (leads) this.appender = appender;
    else {
      name.release();
      this.lease.renew();
    }
    return leads;
  }

  private async check(): Promise<void> {
    const { appends } = this;
    if (this.isAppending || !this.nats.isConnected) return;
    const isOvertaken = await this.appender!.isOvertaken().catch(() => false);
    if (isOvertaken && appends === this.appends) this.replaced.next();
  }
}

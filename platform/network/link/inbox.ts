import { setImmediate as nextTurn } from 'node:timers/promises';
import type { StreamInfo } from 'nats';
import { stopwatchMs } from '../../kernel/wall.ts';
import { ensureStream, patiently, plainError, SETUP_PATIENCE_MS } from '../jetstream.ts';
import type { Nats } from '../nats.ts';
import { Joiner } from '../parts.ts';
import { StreamReader } from '../stream-reader.ts';
import { INBOX_STREAM_PREFIX, inboxStream, runSubject } from '../subjects.ts';
import type { Peer } from './schema.ts';

/** What falls out before it is read is sent again. */
export const INBOX = { bytes: 64 << 20, ageMs: 86_400_000 };
const RESUMABLE = ', which can be resumed';
/** How long frames are worked off before timers and signals get their turn. */
const TURN_MS = 10;

/** The stream that holds what other agents have sent to this run. */
export class Inbox {
  private readonly reader: StreamReader;
  private isClosed = false;

  constructor(
    private readonly nats: Nats,
    private readonly self: Peer,
    position: number,
  ) {
    this.reader = new StreamReader(nats, position, () => this.ensure());
  }

  get isCaughtUp(): boolean {
    return this.reader.isCaughtUp;
  }

  async open(): Promise<void> {
    await patiently(SETUP_PATIENCE_MS, () => this.ensure()).catch((error: unknown) => this.refuse(error));
  }

  /** Resolves after `close`. */
  async read(onFrame: (bytes: Uint8Array, position: number) => void): Promise<void> {
    const joiner = new Joiner(INBOX.bytes);
    let busyMs = 0;
    try {
      for await (const message of this.reader.read()) {
        if (this.isClosed) return;
        const bytes = message && joiner.add(message);
        if (bytes === undefined) continue;
        const started = stopwatchMs();
        onFrame(bytes, this.reader.position);
        if ((busyMs += stopwatchMs() - started) < TURN_MS) continue;
        busyMs = 0;
        await nextTurn();
      }
    } catch (error) {
      if (!this.isClosed) this.refuse(error);
    }
  }

  /** The stream is kept for a run that may be resumed. */
  async close(isRunOver: boolean): Promise<void> {
    const { nats } = this;
    this.isClosed = true;
    if (!nats.isConnected) return;
    if (isRunOver) await nats.manager.streams.delete(inboxStream(this.self.run).name).catch(() => {});
    else await this.reader.deleteConsumer();
  }

  private async ensure(): Promise<StreamInfo> {
    const { nats, self } = this;
    if (this.isClosed) throw new Error('the inbox is closed');
    return ensureStream(nats, inboxStream(self.run), {
      description: `Flows to ${self.agent}${self.isJournaled ? RESUMABLE : ''}`,
      max_bytes: INBOX.bytes,
      max_age: nats.client.nanos(INBOX.ageMs),
    });
  }

  private refuse(error: unknown): never {
    throw plainError(this.nats, 'the stream for flows to this agent cannot be made or read', error);
  }
}

/** Deletes the inboxes that killed agents have left, unless they hold something that a resume would read. */
export async function sweepInboxes(nats: Nats): Promise<void> {
  for await (const { config, state } of nats.manager.streams.list(inboxStream('*').subject)) {
    if (!config.name.startsWith(INBOX_STREAM_PREFIX) || state.consumer_count > 0) continue;
    if (state.messages > 0 && config.description?.endsWith(RESUMABLE)) continue;
    const owner = await nats.ask(runSubject(config.name.slice(INBOX_STREAM_PREFIX.length)), {}, 1000);
    if (owner === 'nobody') await nats.manager.streams.delete(config.name);
  }
}

import { stopwatchMs } from '../../kernel/wall.ts';
import { ApiError, apiErrorOf, patiently, store } from '../jetstream.ts';
import type { Nats } from '../nats.ts';
import type { Part } from '../parts.ts';
import type { StreamName } from '../subjects.ts';

const WRITER_HEADER = 'Tickwire-Writer';
/** How long an outage of JetStream is sat out. Inputs gather in memory meanwhile. */
const PATIENCE_MS = 60_000;
/** An acknowledgement that took longer than this may be from before a takeover. */
const STALE_MS = 1000;

/** Appends to a stream only while nobody else has. This is the fence: whoever appends first leads. */
export class Appender {
  constructor(
    private readonly nats: Nats,
    private readonly stream: StreamName,
    private readonly writer: string,
    /** The sequence number of the stream's last message. */
    private last: number,
  ) {}

  /** False if another writer has come between. */
  async append({ data, headers: given }: Part): Promise<boolean> {
    const { nats } = this;
    const started = stopwatchMs();
    const expected = { 'Nats-Expected-Last-Sequence': String(this.last) };
    const headers = nats.headers({ ...given, ...expected, [WRITER_HEADER]: this.writer });
    const isStored = await patiently(PATIENCE_MS, () =>
      nats.untilChange(store(nats, this.stream.subject, data, headers)).then(
        () => true,
        (error: unknown) =>
          apiErrorOf(error) === ApiError.wrongLastSequence ? this.isNextOurs() : Promise.reject(error),
      ),
    );
    if (!isStored) return false;
    this.last++;
    return stopwatchMs() - started < STALE_MS || !(await patiently(PATIENCE_MS, () => this.isOvertaken()));
  }

  /** Whether the stream has more than was appended here. During an append that says nothing. */
  async isOvertaken(): Promise<boolean> {
    return (await this.nats.manager.streams.info(this.stream.name)).state.last_seq > this.last;
  }

  /**
   * A repeat after a lost acknowledgement is refused just as a replaced leader is, and the stored message tells the two apart.
   * A message id would not: servers differ in which of the two checks they make first.
   */
  private async isNextOurs(): Promise<boolean> {
    const { nats, stream } = this;
    try {
      const next = await nats.manager.streams.getMessage(stream.name, { seq: this.last + 1 });
      return next.header.get(WRITER_HEADER) === this.writer;
    } catch (error) {
      if (apiErrorOf(error) !== ApiError.noMessage) throw error;
      const { state } = await nats.manager.streams.info(stream.name);
      // A cluster may refuse the repeat while the first is still on its way to the store.
      if (state.last_seq >= this.last) throw error;
      throw nats.error(`${stream.name} has lost messages that it had acknowledged, so the agent has stopped`);
    }
  }
}

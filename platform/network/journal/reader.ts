import type { Msg, StreamInfo } from 'nats';
import { decodeBatch, JOURNAL_FORMAT } from '../../journal/codec.ts';
import type { JournalRecord } from '../../journal/records.ts';
import { stopwatchMs } from '../../kernel/wall.ts';
import type { UserError } from '../../model/errors.ts';
import { hint } from '../../text/nearest.ts';
import { findStream, patiently, plainError, SETUP_PATIENCE_MS } from '../jetstream.ts';
import type { Nats } from '../nats.ts';
import { Joiner } from '../parts.ts';
import { StreamReader } from '../stream-reader.ts';
import { journalStream } from '../subjects.ts';

/** On the empty message with which a leader begins its term. */
export const FORMAT_HEADER = 'Tickwire-Format';

/** Reads an agent's journal from its beginning, and then follows it. */
export class JournalReader {
  /** The sequence number of the last message read. */
  position = 0;
  private readonly stream: StreamReader;
  private readonly joiner = new Joiner();

  constructor(
    private readonly nats: Nats,
    private readonly agent: string,
  ) {
    this.stream = new StreamReader(nats, 0, () => nats.manager.streams.info(journalStream(agent).name));
  }

  get isCaughtUp(): boolean {
    return this.stream.isCaughtUp;
  }

  /** Never ends by itself. It gives an empty batch every so often, so that the caller can. */
  async *batches(): AsyncGenerator<readonly JournalRecord[]> {
    try {
      for await (const message of this.stream.read()) yield message === undefined ? [] : this.recordsIn(message);
    } catch (error) {
      throw plainError(this.nats, `the journal of ${this.agent} cannot be read`, error);
    }
  }

  /** The parts of a batch that a dying leader left unfinished never come out. */
  private recordsIn(message: Msg): readonly JournalRecord[] {
    if (this.stream.position !== ++this.position) throw this.damage('it is missing');
    const format = Number(message.headers?.get(FORMAT_HEADER) ?? '');
    if (format > JOURNAL_FORMAT) {
      throw this.nats.error(
        `the journal has format ${format}, and this Tickwire reads up to ${JOURNAL_FORMAT}; upgrade Tickwire`,
      );
    }
    const bytes = format > 0 ? undefined : this.joiner.add(message);
    try {
      return bytes === undefined ? [] : decodeBatch(bytes);
    } catch {
      throw this.damage('it is no batch of records');
    }
  }

  private damage(cause: string): UserError {
    return this.nats.error(`the journal of ${this.agent} is damaged at message ${this.position}: ${cause}`);
  }
}

async function findJournal(nats: Nats, agent: string): Promise<StreamInfo> {
  const found = await patiently(SETUP_PATIENCE_MS, () => findStream(nats, journalStream(agent).name));
  if (found !== undefined) return found;
  const prefix = journalStream('').name;
  const names = (await nats.manager.streams.names().next()).filter((name) => name.startsWith(prefix));
  const agents = names.map((name) => name.slice(prefix.length).replaceAll('~', '.'));
  throw nats.error(`there is no journal of an agent named ${agent}${hint(agent, agents)}`);
}

/** What the journal holds now. It changes nothing, so an agent may be writing it meanwhile. */
export async function* readJournal(nats: Nats, agent: string): AsyncIterable<readonly JournalRecord[]> {
  const { state } = await findJournal(nats, agent).catch((error: unknown) =>
    Promise.reject(plainError(nats, `the journal of ${agent} cannot be read`, error)),
  );
  const reader = new JournalReader(nats, agent);
  let progress = { position: 0, ms: stopwatchMs() };
  for await (const records of reader.batches()) {
    if (records.length > 0) yield records;
    const { position } = reader;
    if (position >= state.last_seq) return;
    if (position > progress.position) progress = { position, ms: stopwatchMs() };
    else if (stopwatchMs() - progress.ms > SETUP_PATIENCE_MS)
      throw nats.error(`the journal of ${agent} cannot be read past message ${position} of ${state.last_seq}`);
  }
}

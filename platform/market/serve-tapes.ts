import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { UserError } from '../model/errors.ts';
import { type FeedReader, TapeSource } from './tape-source.ts';
import { TAPES_PER_REQUEST, type ThreadMessage } from './thread-source.ts';

const ALL_SYMBOLS: ReadonlySet<string> = new Set();

/** The thread's side of thread-source.ts: sends a reader's tapes, as fast as the agent takes them. */
export async function serveTapes(open: () => Promise<FeedReader>): Promise<void> {
  const port = parentPort!;
  const requests = on(port, 'message');
  const send = (message: ThreadMessage, ...moved: ArrayBuffer[]): void => port.postMessage(message, moved);
  // The first buffer that a thread hands over makes V8 drop all compiled code, so one goes before there is any.
  const nothing = new ArrayBuffer(1);
  structuredClone(nothing, { transfer: [nothing] });
  try {
    const source = new TapeSource(await open());
    for (let sent = 0, tape; (tape = await source.next(ALL_SYMBOLS)) !== undefined; sent++) {
      if (sent > TAPES_PER_REQUEST && sent % TAPES_PER_REQUEST === 0) await requests.next();
      send({ is: 'tape', tape, progress: source.progress }, tape.words.buffer as ArrayBuffer);
    }
    await source.close();
    if (source.failure !== undefined) throw source.failure.error;
    send({ is: 'end', warnings: source.warnings() });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    send({ is: 'failure', cause: error.message, place: error.place });
  }
}

// The thread of a ThreadedFile.
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { UserError } from '../../../platform/model/errors.ts';
import { BarFile } from './bar-file.ts';
import { BAR_WORDS } from './series.ts';
import { StreamedFile } from './streamed-file.ts';
import { BATCHES_PER_REQUEST, type ThreadMessage, type ThreadTask } from './threaded-file.ts';

const port = parentPort!;
const send = (message: ThreadMessage, ...moved: ArrayBuffer[]): void => port.postMessage(message, moved);

async function parse({ path, options, span, after }: ThreadTask): Promise<void> {
  const requests = on(port, 'message');
  const file = await BarFile.open(path, options);
  await file.readBlock();
  const source = new StreamedFile(file, undefined);
  const [run] = source.runs(span);
  for (let sent = 0, bars; (bars = await run.next()) !== undefined; sent++) {
    let start = 0;
    while (bars[start] <= after) start += BAR_WORDS;
    if (sent > BATCHES_PER_REQUEST && sent % BATCHES_PER_REQUEST === 0) await requests.next();
    send({ bars: bars.subarray(start), progress: run.progress }, bars.buffer as ArrayBuffer);
  }
  await source.close();
  send({ warnings: source.warnings() });
}

parse(workerData as ThreadTask).catch((error: unknown) => {
  if (!(error instanceof UserError)) throw error;
  send({ failure: error.message, place: error.place });
});

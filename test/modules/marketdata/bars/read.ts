import { runAgent } from '../../../support/agent.ts';
import { started } from '../../../support/commands.ts';

export const HEADER = 'Date,Open,High,Low,Close,Volume\n';
/** A file whose Nth row has these times and the close N. */
export const rowsAt = (...times: string[]) =>
  HEADER + times.map((time, index) => `${time},1,99,1,${index + 1},10\n`).join('');

export const playing = (options: string, request = 'symbols=X') =>
  `${started('mdata:bars:feed', options)}createDataFlow;metc:mdata:bars:feed;${request}\n`;

/** Plays the file X.csv, or the folder `data` if it is given several. */
export async function read(content: string | Uint8Array | Record<string, string>, options = '', request?: string) {
  const isFolder = typeof content === 'object' && !(content instanceof Uint8Array);
  const files = isFolder
    ? Object.fromEntries(Object.entries(content).map(([name, text]) => [`data/${name}`, text]))
    : { 'X.csv': content };
  const run = await runAgent(playing(`file=${isFolder ? 'data' : 'X.csv'},${options}`, request), { files });
  const bars = run.messages('bar');
  return Object.assign(run, {
    rows: bars.map(({ time, open, high, low, close, volume }) => [time, open, high, low, close, volume]),
    times: bars.map(({ time }) => time),
    closes: bars.map(({ symbol, close }) => `${symbol} ${close}`),
  });
}

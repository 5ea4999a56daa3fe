import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { type AgentOptions, runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

type Content = string | Uint8Array;

/** Plays a file into the sink. */
export function play(provider: string, name: string, content: Content, request: string, options = '') {
  const feed = started(`mdata:${provider}:feed`, `file=${name}${options}`);
  return runAgent(`${feed}createDataFlow;feed;${request}`, { files: { [name]: content } });
}

/** A member for `strategyFile`: `this.levels(symbol)` gives the bids and the asks as [price, size]. */
export const LEVELS = `levels(symbol) {
  return ['buy', 'sell'].map((side) => this.book(symbol).levels(side).map(({ price, size }) => [price, size]));
}`;

/** The bids and the asks after the whole of the first file. */
export async function lastBook(provider: string, files: Record<string, Content>, symbol: string) {
  const body = `${LEVELS} onStart() { this.requestMarketData('${symbol}'); } onStop() { show(this.levels('${symbol}')); }`;
  const run = await runAgent(started(`mdata:${provider}:feed`, `file=${Object.keys(files)[0]}`) + startedStrategy(), {
    files: { ...files, 'it.ts': strategyFile(body) },
  });
  if (run.code !== 0) throw new Error(run.stderr);
  return run.shown[0];
}

/** Runs on the journal in the folder, which resumes it if it exists. */
export async function runJournaled(commands: string, options: AgentOptions & Required<Pick<AgentOptions, 'folder'>>) {
  const journal = await FileJournal.openToWrite(options.folder.at('journal'), () => {});
  return runAgent(commands, { ...options, journal }).finally(() => journal.close());
}

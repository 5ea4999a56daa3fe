// LOBSTER's order messages through the book to a strategy: whole processes, beside bare scans of the file.
import { rmSync } from 'node:fs';
import { counting, replay, SOBI, writeDay } from './lobster-day.mjs';
import { countLines, readNumbers } from './scans.mjs';
import { seconds, sideBySide, tenfold } from './support.mjs';

const MESSAGES = 2_000_000;

export default async function* measure() {
  const day = writeDay('day', MESSAGES);
  const { scan, lines, trades, quotes, sobi } = await sideBySide({
    scan: () => readNumbers(day.file, day.messages),
    trades: () => replay(day, counting('Counter')),
    quotes: () => replay(day, counting('QuoteCounter')),
    sobi: () => replay(day, SOBI),
    lines: () => countLines(day.file, day.messages),
  });
  const over = (run, other) => ({
    ratio: run.seconds / other.seconds,
    detail: `${day.what}: ${seconds(run)} and ${seconds(other)}`,
  });
  yield { what: 'time to replay to a strategy that takes trades, over the scan', ...over(trades, scan), atMost: 5 };
  yield { what: 'the same, with every bid and ask too', ...over(quotes, scan), atMost: 5 };
  yield { what: 'time of SOBI in the book simulator, over the scan', ...over(sobi, scan), atMost: 3 };
  yield { what: 'the same, over a count of the lines', ...over(sobi, lines) };

  const long = writeDay('long', 10 * MESSAGES);
  yield* tenfold('a replay', await replay(long, counting('Counter')), trades);
  yield* tenfold('SOBI', await replay(long, SOBI), sobi);
  rmSync(long.file);
}

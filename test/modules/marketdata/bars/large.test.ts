import { expect, test } from 'vitest';
import { BAR_WORDS } from '../../../../modules/marketdata/bars/series.ts';
import { PIECE_BARS, Spool } from '../../../../modules/marketdata/bars/spool.ts';
import { runCli, startCli } from '../../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../../support/commands.ts';
import { tempFolder } from '../../../support/folder.ts';
import { HEADER } from './read.ts';

/** Over 8 MiB, from which a thread parses it. The Nth row closes at N. */
const COUNT = 150_000;
const ROWS = Array.from(
  { length: COUNT },
  (_, index) => `${1_600_000_000_000 + index * 60_000},1.00000000,999999.00000000,1.00000000,${index + 1},1\n`,
);

const folderWith = (rows: string[], options = '') =>
  tempFolder({
    'X.csv': HEADER + rows.join(''),
    'it.ts': strategyFile(`count = 0;
      onStart() { this.requestMarketData('X', 'feed'); }
      onBar({ close }) { if (close !== ++this.count) throw new Error('bar ' + this.count + ' is ' + close); if (close === 20000) show('under way'); }
      onStop() { show(this.count); }`),
    'run.txt': started('mdata:bars:feed', `file=X.csv,${options}`) + startedStrategy(),
  });

test.each([
  ['oldest first', ROWS],
  ['newest first', ROWS.toReversed()],
])('a large file gives each bar once, %s', async (_, rows) => {
  const run = await runCli(['run', folderWith([...rows, '1700000000000,,,,,\n']).at('run.txt')]);
  expect([run.code, run.shown.at(-1)], run.stderr).toEqual([0, COUNT]);
  expect(run.stderr).toContain(`skipped 1 row without prices, the first on line ${COUNT + 2}`);
});

test('a bad row far into it is named', async () => {
  const run = await runCli(['run', folderWith([...ROWS, ROWS[0]]).at('run.txt')]);
  expect(run.code).toBe(1);
  expect(run.stderr).toContain(`X.csv:${COUNT + 2}: the times are out of order`);
});

test('a run that is killed in the middle of it resumes there', async () => {
  const folder = folderWith(ROWS);
  const args = ['run', folder.at('run.txt'), '--journal', folder.at('journal')];
  const first = startCli([...args, '--speed', '3000000']);
  await first.waitFor(() => first.shown.length > 0);
  await first.kill();
  const second = await runCli(args);
  expect([second.code, second.shown], second.stderr).toEqual([0, [COUNT]]);
});

test('what a spool cannot hold comes back from its file', () => {
  const batches = [100, 300, 5].map((bars) =>
    Float64Array.from({ length: bars * BAR_WORDS }, (_, index) => bars + index / 8),
  );
  const spool = new Spool(batches[0].byteLength);
  const pieces = batches.flatMap((bars) => spool.put(bars));
  expect(pieces.map((piece) => piece instanceof Float64Array)).toEqual([true, false, false, false, false]);
  const scratch = new Float64Array(PIECE_BARS * BAR_WORDS);
  expect(pieces.flatMap((piece) => [...spool.read(piece, scratch)])).toEqual(batches.flatMap((bars) => [...bars]));
  spool.close();
});

// A file of 8 MiB or more is parsed on another core, which only the built command line does.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LobsterReader } from '../../../modules/marketdata/lobster/reader.ts';
import { TapeSource } from '../../../platform/market/tape-source.ts';
import { orderFlow } from '../../bench/order-flow.mjs';
import { runAgent } from '../../support/agent.ts';
import { runCli, startCli } from '../../support/cli.ts';
import { started } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const FILE = 'X_2012-06-21_message.csv';
const ROWS = 260_000;
const DAY = Array.from(
  orderFlow(ROWS, 0.01),
  ({ kind, id, size, cents, sign }, at) =>
    `${(34_200 + at / 16).toFixed(9)},${kind},${id},${size},${cents * 100},${sign}\n`,
).join('');
const COMMANDS = `${started('mdata:lobster:feed', `file=${FILE}`)}createDataFlow;feed;symbols=X:content=LATEST_TICK\n`;

test('the thread gives what the agent reads by itself, and names a bad row', async () => {
  expect(DAY.length).toBeGreaterThan(8 << 20);
  const folder = tempFolder({ [FILE]: `${DAY}oops\n`, 'run.txt': COMMANDS });
  const threaded = await runCli(['run', 'run.txt', '--json'], { cwd: folder.path });
  expect([threaded.code, threaded.stderr]).toEqual([1, expect.stringContaining(`${FILE}:${ROWS + 1}: `)]);
  expect(threaded.lines.length).toBeGreaterThan(1000);
  expect(threaded.stdout).toBe((await runAgent(COMMANDS, { folder })).stdout);
});

test('a run that is stopped in the middle resumes with the rest', async () => {
  const folder = tempFolder({ [FILE]: DAY, 'run.txt': COMMANDS });
  const args = ['run', 'run.txt', '--json', '--journal', 'journal'];
  const first = startCli([...args, '--speed', '2000'], { cwd: folder.path });
  await first.waitFor(() => first.lines.length > 100);
  expect(await first.kill('SIGINT')).toBe(0);
  const second = await runCli(args, { cwd: folder.path });
  expect(second.lines.length).toBeGreaterThan(0);
  expect(first.stdout + second.stdout).toBe((await runAgent(COMMANDS, { folder })).stdout);
});

test('the scanner of usual rows reads each as the general one does', async () => {
  const folder = tempFolder();
  const tapeOf = async (text: string) => {
    const files = { path: folder.write(FILE, text), bookPath: undefined, symbol: 'X', midnight: 0 };
    const source = new TapeSource(await LobsterReader.open(files));
    const tape = await source.next(new Set());
    await source.close();
    return [[...tape!.words], String(source.failure?.error)];
  };
  const digits = (most: number) => fc.stringMatching(new RegExp(`^[0-9]{0,${most}}$`));
  const row = fc.tuple(
    fc.tuple(digits(6), digits(11)).map((parts) => parts.join('.')),
    fc.integer({ min: 0, max: 8 }),
    digits(17),
    digits(11),
    digits(11),
    fc.constantFrom('1', '-1', '1\r', '-1', '1', '0', '-', '11'),
  );
  const first = '0,1,1,1,1,1\n';
  await fc.assert(
    fc.asyncProperty(row, async (cells) => {
      // A space in front sends a row the general way.
      expect(await tapeOf(`${first}${cells.join()}\n`)).toEqual(await tapeOf(`${first} ${cells.join()}\n`));
    }),
    { seed: 1, numRuns: 400 },
  );
});

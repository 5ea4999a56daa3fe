import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toJson } from '../../../platform/model/json.ts';
import { BIN, runCli, startCli, startProcess } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { ROOT, tempFolder } from '../../support/folder.ts';
import { sinkOf } from '../../support/journal.ts';

const buyer = (quantity: string) =>
  strategyFile(`count = 0;
    onStart() { this.requestMarketData('A', 'feed'); this.info('up'); }
    onTrade() { if (++this.count % 10 === 0) this.buy({ symbol: 'A', quantity: ${quantity} }); }
    onStop() { show(this.count); }`);
const COMMANDS =
  started('mdata:bogus:feed', 'seed=1,events=${EVENTS:-6000}') +
  started('broker:book:sim', 'cash=1e9') +
  startedStrategy('it', { orders: 'sim' });
const RUN = ['run', 'run.txt', '--json', '--journal', 'j'];
const withoutIds = (lines: string[]) => lines.map((line) => line.replace(/"\w+-(\d+)"/g, '"$1"'));

function setUp() {
  const folder = tempFolder({ 'run.txt': COMMANDS, 'it.ts': buyer('this.count') });
  return { folder, cwd: folder.path, cli: (...args: string[]) => runCli(args, { cwd: folder.path }) };
}

test('journal prints what the sink was given, and filters it', async () => {
  const { cli } = setUp();
  const run = await cli(...RUN);
  const orders = run.messages('order');
  const [all, typed, timed, named, typo] = await Promise.all(
    [
      [],
      ['--type', 'order,log'],
      ['--from', orders[2].time, '--to', orders[4].time, '--type', 'order'],
      ['--module', 'it'],
      ['--type', 'ordr'],
    ].map((flags) => cli('journal', 'j', '--json', ...flags)),
  );
  expect(all.messages()).toEqual(run.messages());
  expect(typed.messages()).toEqual(run.messages('order', 'log'));
  expect(timed.messages()).toEqual(orders.slice(2, 5));
  expect(named.messages()).toEqual(run.messages());
  expect([typo.stdout, typo.stderr]).toEqual(['', expect.stringMatching(/ordr.*order/)]);
});

test('replay needs no other file, and --with shows what other code changes', async () => {
  const { cli, folder } = setUp();
  const run = await cli(...RUN);
  for (const file of ['run.txt', 'it.ts']) rmSync(folder.at(file));
  folder.write('same.ts', buyer('0 + this.count'));
  folder.write('other.ts', buyer('this.count === 30 ? 1 : this.count'));
  const [plain, same, other, typo] = await Promise.all(
    [[], ['--with', 'it=same.ts'], ['--with', 'it=other.ts'], ['--with', 'its=same.ts']].map((flags) =>
      cli('replay', 'j', ...flags),
    ),
  );
  expect([plain, same, other, typo].map(({ code }) => code)).toEqual([0, 0, 1, 2]);
  expect(plain.shown).toEqual(run.shown);
  expect(other.stderr).toMatch(/journal: .*buy 30 .*\n.*now: .*buy 1 .*\n.*differs in: quantity/);
  expect(other.stderr).toMatch(/quantity to buy .* -29\n/);
});

test('a run that is killed again and again ends as a calm one does, and prints nothing twice', async () => {
  const { cli, cwd, folder } = setUp();
  const calm = await cli('run', 'run.txt', '--json');
  const printed: string[] = [];
  for (let life = 0; life < 4; life++) {
    const run = startCli([...RUN, '--speed', '30'], { cwd });
    await run.waitFor(() => run.messages('order').length > life % 2);
    expect(await run.kill('SIGKILL')).toBe('SIGKILL');
    printed.push(...run.lines);
  }
  const last = await cli(...RUN);
  expect([last.code, last.shown]).toEqual([0, calm.shown]);
  printed.push(...last.lines);
  expect(new Set(printed).size).toBe(printed.length);
  const sink = (await sinkOf(folder.at('j'))).map((message) => toJson(message));
  expect(withoutIds(sink)).toEqual(withoutIds(calm.lines.filter((line) => line.startsWith('{'))));
});

test('a second writer is refused', async () => {
  const { cli, cwd } = setUp();
  const first = startCli([...RUN, '--stay'], { cwd });
  await first.waitFor(() => first.lines.length > 0);
  const second = await cli(...RUN);
  expect([second.code, second.stdout, second.stderr]).toEqual([
    1,
    '',
    expect.stringContaining('another agent is writing'),
  ]);
});

test.skipIf(process.platform === 'win32')(
  'on a full disk no unrecorded order leaves, and the run resumes later',
  async () => {
    const { cli, cwd, folder } = setUp();
    const args = [...RUN, '--set', 'EVENTS=60000'];
    // A limit on the size of files fails a write as a full disk does.
    const full = startProcess(
      'bash',
      ['-c', 'ulimit -f 1500; exec "$@"', 'bash', process.execPath, BIN, ...args, '--speed', '3000'],
      { cwd },
    );
    expect(await full.exited).toBe(1);
    expect(full.stderr).toMatch(/00000001\.journal: the journal cannot be written/);
    const stored = (await sinkOf(folder.at('j'))).map((message) => toJson(message));
    expect(full.messages('order').length).toBeGreaterThan(0);
    expect(full.lines).toEqual(stored);
    const resumed = await cli(...args);
    expect([resumed.code, resumed.stderr]).toEqual([0, expect.stringContaining('torn tail')]);
  },
);

test('the journal of format 1 opens, replays and resumes', async () => {
  const folder = tempFolder();
  cpSync(join(ROOT, 'test/fixtures/journal-format-1'), folder.path, { recursive: true });
  const cli = (...args: string[]) => runCli(args, { cwd: folder.path });
  const [printed, replayed] = await Promise.all([cli('journal', 'journal', '--json'), cli('replay', 'journal')]);
  expect(printed.stdout).toBe(readFileSync(folder.at('sink.jsonl'), 'utf8'));
  expect([replayed.code, replayed.stderr]).toEqual([0, expect.stringContaining('the same orders')]);
  const resumed = await cli('run', 'run.txt', '--json', '--journal', 'journal');
  expect([resumed.code, resumed.stdout]).toEqual([0, readFileSync(folder.at('rest.jsonl'), 'utf8')]);
});

test.each([
  [['--to', '2012-02-30'], 'Write a time'],
  [['--from', '2012-06-22', '--to', '2012-06-21'], '--from lies after --to'],
])('journal refuses the span %j', async (flags, cause) => {
  const { code, stderr } = await runCli(['journal', 'none', ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

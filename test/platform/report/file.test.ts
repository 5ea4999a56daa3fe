import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { barCommands, barFiles, dataIn, decode, rowsOf } from './support.ts';

const TRADER = strategyFile(`n = 0;
  onStart() { this.requestMarketData('A', 'feed'); }
  onTrade({ price }) {
    this.plot('spike', ++this.n === 12345 ? 1e6 : this.n % 7);
    this.plot('price', price, 'A');
    if (this.n % 10 === 0) this[this.n % 20 ? 'buy' : 'sell']({ symbol: 'A', quantity: 10 });
    if (this.n % 50 === 0) this.info('<'.repeat(3000));
  }`);
const bookCommands = (events: number, output: string) =>
  started('mdata:bogus:feed', `seed=1,events=${events}`) +
  started('broker:book:sim', 'cash=100000') +
  startedStrategy('it', { orders: 'true', output });

test('a run, its replay, and a run that was killed and resumed give the same file', async () => {
  const folder = tempFolder({ 'it.ts': TRADER, 'run.txt': bookCommands(5000, 'metc:sink:system') });
  const options = { cwd: folder.path };
  const calm = runCli(['run', 'run.txt', '--report', 'out/calm.html'], options);
  const killed = startCli(['run', 'run.txt', '--json', '--journal', 'j', '--speed', '5'], options);
  await killed.waitFor(() => killed.messages('executionReport').length > 2);
  await killed.kill();
  const resumed = await runCli(['run', 'run.txt', '--journal', 'j', '--report', 'out/resumed.html'], options);
  expect(resumed.stderr).toMatch(/resumed after.*report: out.resumed\.html/s);
  await Promise.all([calm, runCli(['replay', 'j', '--report', 'out/replay.html'], options)]);

  const [first, second, third] = ['calm', 'resumed', 'replay'].map((name) =>
    readFileSync(folder.at(`out/${name}.html`), 'utf8'),
  );
  expect(third === second).toBe(true);
  // A journaled run's order ids are its own.
  const runId = String(rowsOf(dataIn(folder.at('out/resumed.html')), 'Fills')[0].Order).split('-')[0];
  expect(second.replaceAll(`"${runId}-`, '"T-') === first).toBe(true);
});

test('the report and the console change nothing that a run prints', async () => {
  const folder = tempFolder({ 'it.ts': TRADER, 'run.txt': bookCommands(5000, 'metc:sink:system') });
  const run = (...flags: string[]) => runCli(['run', 'run.txt', '--json', ...flags], { cwd: folder.path });
  const [plain, watched] = await Promise.all([run(), run('--report', 'r.html', '--console', '0')]);
  expect(plain.messages('order').length).toBeGreaterThan(10);
  expect([watched.code, watched.stdout]).toEqual([0, plain.stdout]);
});

test('a million events make under 5 MB, with their peaks', async () => {
  const folder = tempFolder({ 'it.ts': TRADER, 'run.txt': bookCommands(1_000_000, '') });
  expect((await runCli(['run', 'run.txt', '--report', 'r.html'], { cwd: folder.path })).code).toBe(0);
  expect(statSync(folder.at('r.html')).size).toBeLessThan(5e6);
  const { plots, facts, accounts } = dataIn(folder.at('r.html'));
  expect(facts[0]).toBe('1,000,000 feed messages');
  expect(Math.max(...decode(plots[0].points).values)).toBe(1e6);
  const deepest = -Math.min(...decode(accounts[0].drawdown).values);
  expect(accounts[0].figures.find(({ label }) => label === 'Max drawdown')?.text).toBe(`${deepest.toFixed(2)}%`);
});

test("a replay with other code shows the journal's value beside its own", async () => {
  const other = barFiles['it.ts'].replaceAll('quantity: 5', 'quantity: 2');
  const folder = tempFolder({ ...barFiles, 'other.ts': other, 'run.txt': barCommands() });
  await runCli(['run', 'run.txt', '--journal', 'j'], { cwd: folder.path });
  expect(
    (await runCli(['replay', 'j', '--with', 'it=other.ts', '--report', 'r.html'], { cwd: folder.path })).code,
  ).toBe(1);
  const { accounts, notices } = dataIn(folder.at('r.html'));
  expect([accounts[0].value, accounts[0].journalValue!].map((points) => decode(points).values.at(-1))).toEqual([
    1020, 1050,
  ]);
  expect(notices[0].text).toContain('other.ts in place of it');
});

test('a signal gives the report so far, with no secret in it', async () => {
  const provider = `import { defineProvider, option } from 'tickwire';
    export default defineProvider({ urn: 'metc:mine:vault', description: '', options: { key: option.secret() }, create: () => ({}) });`;
  const commands = `loadProvider;vault.ts\ncreateModule;metc:mine:vault;v,key=\${KEY}\n${barCommands()}`;
  const folder = tempFolder({ ...barFiles, 'vault.ts': provider, 'run.txt': commands });
  const run = startCli(['run', 'run.txt', '--stay', '--set', 'KEY=hush-hush', '--report', 'r.html'], {
    cwd: folder.path,
  });
  await run.waitFor(() => run.stdout.includes('sold X'));
  expect(await run.kill('SIGINT')).toBe(0);
  const data = dataIn(folder.at('r.html'));
  expect(data.notices[0].text).toContain('was stopped');
  expect(rowsOf(data, 'Commands')[1].Command).toContain('key=${KEY}');
  expect(readFileSync(folder.at('r.html'), 'utf8')).not.toContain('hush-hush');
});

test.each([
  ['run.txt', 'run.txt', 2, 'has to end in .html'],
  ['folder.html', 'run.txt', 2, 'this is a folder'],
  ['run.txt/r.html', 'run.txt', 2, 'not a folder'],
  ['old.html', 'broken.txt', 1, 'broken.txt:1'],
])('--report %s with %s leaves every file as it was', async (report, commands, code, message) => {
  const files = {
    'run.txt': barCommands(),
    'broken.txt': 'startModule;nobody',
    'old.html': 'old',
    'folder.html/a': '',
  };
  const folder = tempFolder(files);
  const run = await runCli(['run', commands, '--report', report], { cwd: folder.path });
  expect([run.code, run.stderr]).toEqual([code, expect.stringContaining(message)]);
  expect(readdirSync(folder.path)).toHaveLength(4);
  expect(['run.txt', 'old.html'].map((name) => readFileSync(folder.at(name), 'utf8'))).toEqual([barCommands(), 'old']);
});

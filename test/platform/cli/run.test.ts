import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { providers } from '../../../modules/index.ts';
import { BIN, runCli, startCli, startProcess } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const flow = (events: number) =>
  `${started('mdata:bogus:feed', `seed=1,events=${events}`)}createDataFlow;feed;symbols=A\n`;
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

test('the help names every provider, and its example runs from standard input', async () => {
  const help = await runCli(['run', '--help']);
  expect(help.code).toBe(0);
  for (const { urn } of providers.filter(({ urn }) => !/^metc:remote:(gateway|module)$/.test(urn)))
    expect(help.stdout).toContain(urn);
  const run = startCli(['run', '-', '--json']);
  run.child.stdin!.end(/trades:\n\n(.*?)\n\n/s.exec(help.stdout)![1]);
  expect(await run.exited).toBe(0);
  expect(run.messages('trade')[0].symbol).toBe('IBM');
});

test.each([
  [['run'], 'missing'],
  [['run', 'none.txt'], 'none.txt'],
  [['run', 'run.txt', '--speed', 'fast'], 'above 0'],
  [['run', 'run.txt', '--set', 'A'], 'NAME=VALUE'],
  [['run', 'run.txt', '--journal', ''], '--journal is empty'],
  [['init', ''], 'DIR is empty'],
  [['rum'], 'run'],
  [['run', 'mine.ts'], 'not a commands file'],
  [['run', 'run.docx'], 'not text'],
  [['run', 'typo.txt'], 'typo.txt:4: there is no command "startModul"'],
])('%j is wrong usage, and nothing runs', async (args, cause) => {
  const { path } = tempFolder({
    'run.txt': flow(9),
    'typo.txt': `${flow(9)}startModul;x`,
    'run.docx': 'PK\x03\x04\0\0',
  });
  const { code, stdout, stderr } = await runCli(args, { cwd: path });
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('a file that Notepad saved runs as a plain one does', async () => {
  const saved = flow(20).replaceAll('\n', '\r\n').replaceAll(';', ' ; ');
  const folder = tempFolder({
    plain: flow(20),
    mark: `\ufeff${saved}`,
    wide: utf16(saved),
    big: utf16(saved).swap16(),
  });
  const [plain, ...others] = await Promise.all(
    ['plain', 'mark', 'wide', 'big'].map((name) => runCli(['run', folder.at(name)])),
  );
  expect(plain.lines.length).toBeGreaterThan(10);
  expect(others.map(({ stdout }) => stdout)).toEqual(others.map(() => plain.stdout));
});

test('a misspelt --set and a forgotten startModule get warnings', async () => {
  const files = {
    'run.txt': 'createModule;metc:strategy:system;it,It,TYPESCRIPT,it.ts,a=${THETA:-1}',
    'it.ts': strategyFile(''),
  };
  const { code, stderr } = await runCli(['run', 'run.txt', '--set', 'THETS=2'], { cwd: tempFolder(files).path });
  expect([code, ...stderr.split('\n').slice(0, 2)]).toEqual([
    0,
    'warning: --set THETS: run.txt has no ${THETS}; did you mean THETA?',
    'warning: metc:strategy:system:it was never started; it needs startModule;metc:strategy:system:it',
  ]);
});

test("an error from a strategy's own promise ends the run, and says where to look", async () => {
  const files = {
    'run.txt': startedStrategy(),
    'it.ts': strategyFile(`onStart() { Promise.reject(new Error('lost')); }`),
  };
  const { code, stderr } = await runCli(['run', 'run.txt', '--stay'], { cwd: tempFolder(files).path });
  expect([code, stderr]).toEqual([1, expect.stringContaining('error: lost (thrown outside any handler')]);
});

test('a closed pipe ends the run quietly', async () => {
  const run = startCli(['run', tempFolder().write('run.txt', flow(1e10))]);
  await run.waitFor(() => run.lines.length > 0);
  run.child.stdout!.destroy();
  expect(await run.exited).toBe(0);
  expect(run.stderr).toBe('data flow 1\n');
});

test('a slow pipe holds the feed back, and loses nothing', async () => {
  const cwd = tempFolder({ 'run.txt': flow(200_000) }).path;
  const env = { TICKWIRE_RUNTIME_DIR: `${cwd}/sockets` };
  const run = startCli(['run', 'run.txt'], { cwd, env });
  run.child.stdout!.pause();
  await run.waitFor(() => run.stderr.includes('data flow'));
  const played = async () =>
    /([\d,]+) played/.exec((await runCli(['send', 'listModules'], { env })).stdout.split('bogus:feed')[1])![1];
  let last = '';
  for (let now = await played(); now !== last || now === '0'; now = await played()) await sleep(50, (last = now));
  expect(Number(last.replaceAll(',', ''))).toBeLessThan(100_000);
  run.child.stdout!.resume();
  expect(await run.exited).toBe(0);
  expect(run.stderr).toContain(`sink  ${run.lines.length.toLocaleString('en-US')} messages`);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('%s stops the modules, and exits 0', async (signal) => {
  const files = {
    'run.txt': startedStrategy(),
    'it.ts': strategyFile(`onStart() { show('up'); } onStop() { show('down'); }`),
  };
  const run = startCli(['run', 'run.txt', '--stay'], { cwd: tempFolder(files).path });
  await run.waitFor(() => run.shown.length > 0);
  expect([await run.kill(signal), run.shown]).toEqual([0, ['up', 'down']]);
});

test.runIf(process.platform === 'linux')('a terminal shows a progress bar', async () => {
  const file = tempFolder().write('run.txt', flow(1e10).replace('symbols=A', 'symbols=A:content=DIVIDEND'));
  const run = startProcess('script', ['-qec', `exec "${process.execPath}" "${BIN}" run "${file}"`, '/dev/null']);
  await run.waitFor(() => run.stdout.includes('messages'));
  run.child.stdin!.write('\x03');
  expect(await run.exited).toBe(0);
  expect(run.stdout).toMatch(/░+ +0% {2}2024-01-\d\d [\d:]+ {2}[\d,]+ messages/);
});

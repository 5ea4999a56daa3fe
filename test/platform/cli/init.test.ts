import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startProcess } from '../../support/cli.ts';
import { ROOT, tempFolder } from '../../support/folder.ts';

const pathsIn = (file: string) => JSON.parse(readFileSync(file, 'utf8')).compilerOptions.paths;

test('the starter runs as it is, trades, and compiles', async () => {
  const folder = tempFolder();
  expect((await runCli(['init', 'my desk/new'], { cwd: folder.path })).code).toBe(0);
  const run = await runCli(['run', folder.at('my desk/new/run.txt'), '--json']);
  expect(run.code).toBe(0);
  expect(run.messages('executionReport').filter(({ status }) => status === 'filled').length).toBeGreaterThan(4);
  expect(pathsIn(folder.at('my desk/new/tsconfig.json')).tickwire).toEqual([join(ROOT, 'dist/types/index.d.ts')]);

  // A build for the tests has no declarations, so the source stands in for them.
  const config = {
    extends: join(ROOT, 'tsconfig.json'),
    compilerOptions: { module: 'preserve', typeRoots: [join(ROOT, 'node_modules/@types')] },
    include: ['my desk'],
  };
  const tsc = startProcess(process.execPath, [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '-p',
    folder.write('tsconfig.json', JSON.stringify(config)),
  ]);
  expect([await tsc.exited, tsc.stdout]).toEqual([0, '']);
});

test('where Tickwire is installed, the editor is left to find its types', async () => {
  const folder = tempFolder({ 'node_modules/tickwire/package.json': '{}' });
  await runCli(['init', folder.at('desk')]);
  expect(pathsIn(folder.at('desk/tsconfig.json'))).toBeUndefined();
});

test('it overwrites nothing', async () => {
  const folder = tempFolder({ 'a/run.txt': 'mine', 'b/tsconfig.json': 'mine', 'c/other': '', d: 'mine' });
  symlinkSync(folder.at('elsewhere'), folder.at('c/strategy.ts'));
  const runs = await Promise.all(['a', 'b', 'c', 'd'].map((name) => runCli(['init', folder.at(name)])));
  expect(runs.map(({ code }) => code)).toEqual([1, 0, 1, 1]);
  expect(runs[0].stderr).toContain('it has run.txt already');
  for (const name of ['a/run.txt', 'b/tsconfig.json', 'd']) expect(readFileSync(folder.at(name), 'utf8')).toBe('mine');
  expect(readdirSync(folder.at('a'))).toEqual(['run.txt']);
  expect([existsSync(folder.at('b/run.txt')), existsSync(folder.at('elsewhere'))]).toEqual([true, false]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { providers } from '../../modules/index.ts';
import { commandsWith } from '../../platform/script/commands/index.ts';
import { parseScript } from '../../platform/script/parse.ts';
import { runCli, startCli } from '../support/cli.ts';
import { filesIn, ROOT, tempFolder } from '../support/folder.ts';

const ALL = filesIn(['commands'], '.txt');
const SELF_CONTAINED = ALL.filter((file) => file.split('/').length === 2);
const textOf = (file: string) => readFileSync(join(ROOT, file), 'utf8');

test.each(SELF_CONTAINED)('%s runs from any folder, and has something to show', async (file) => {
  const { code, lines, stderr } = await runCli(['run', join(ROOT, file)], { cwd: tempFolder().path });
  expect(stderr).not.toMatch(/^(warning|error):/m);
  expect(code).toBe(0);
  expect(lines.length).toBeGreaterThan(0);
});

test.each(ALL.filter((file) => !SELF_CONTAINED.includes(file)))('%s parses', (file) => {
  expect(parseScript(textOf(file), file, commandsWith(providers), () => '1').length).toBeGreaterThan(0);
});

test('the live dry run orders', async () => {
  const run = startCli(['run', 'commands/live/dry-run.txt', '--json'], { cwd: ROOT });
  await run.waitFor(() => run.messages('order').length > 0);
  expect(await run.kill('SIGINT')).toBe(0);
});

test('each sample strategy has a commands file', () => {
  const commands = ALL.map(textOf).join('');
  expect(filesIn(['strategies'], '.ts').filter((file) => !commands.includes(file))).toEqual([]);
});

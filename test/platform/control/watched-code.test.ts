import { mkdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundle } from '../../../platform/container/bundle.ts';
import { WatchedCode } from '../../../platform/control/watched-code.ts';
import { tempFolder } from '../../support/folder.ts';

const MAIN = `import { SIZE } from './lib/size.ts'; export const size = SIZE;`;

function project() {
  const folder = tempFolder({ 'it.ts': MAIN });
  const writeSize = (text: string, into = 'lib') => {
    mkdirSync(folder.at(into), { recursive: true });
    folder.write(`${into}/size.ts`, text);
  };
  writeSize('export const SIZE = 1;');
  return { folder, writeSize };
}

async function watched() {
  const made = project();
  const file = made.folder.at('it.ts');
  return { ...made, code: new WatchedCode({ bundle: await bundle(file), locateFile: () => file }) };
}

/** How many of the next looks call for a reload. */
async function dues(code: WatchedCode, looks = 3): Promise<number> {
  let count = 0;
  for (let look = 0; look < looks; look++) if (await code.isDue()) count++;
  return count;
}

test('a save counts once it has settled, and an emptied file is waited for', async () => {
  const { code, writeSize } = await watched();
  expect(await dues(code)).toBe(0);
  writeSize('');
  expect(await dues(code)).toBe(0);
  writeSize('export const SIZE = 22;');
  expect([await dues(code, 1), await dues(code)]).toEqual([0, 1]);
});

test('a folder that is replaced, as by a checkout, stays watched', async () => {
  const { code, folder, writeSize } = await watched();
  for (const size of [22, 333]) {
    rmSync(folder.at('lib'), { recursive: true });
    expect(await dues(code)).toBe(0);
    writeSize(`export const SIZE = ${size};`);
    expect(await dues(code)).toBe(1);
  }
});

test('after a failure, the cure is found in a file that was not there before', async () => {
  const { code, folder, writeSize } = await watched();
  folder.write('it.ts', MAIN.replace('lib', 'fresh'));
  expect(await dues(code)).toBe(1);
  code.noteReload(false);
  expect(await dues(code, 10)).toBe(0);
  writeSize('export const SIZE = 2;', 'fresh');
  expect(await dues(code, 10)).toBe(1);
});

test('the files of a resumed run are watched where they lie now', async () => {
  const [before, now] = [project(), project()];
  const code = new WatchedCode({
    bundle: await bundle(before.folder.at('it.ts')),
    locateFile: () => now.folder.at('it.ts'),
  });
  now.writeSize('export const SIZE = 22;');
  expect(await dues(code)).toBe(1);
});

import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, ROOT } from '../support/folder.ts';

const PAGES = ['README.md', ...filesIn(['docs'], '.md')];
const textOf = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const anchorsOf = (page: string) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links and paths in %s lead somewhere', (page) => {
  const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path === '' ? page : join(dirname(page), path);
    return !existsSync(join(ROOT, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor));
  });
  const paths = [
    ...textOf(page).matchAll(/(?<![\w/])(?:commands|strategies|platform|modules|test|scripts)\/[\w/.-]+\.\w+/g),
  ].filter(([path]) => !existsSync(join(ROOT, path)));
  expect([...links, ...paths].map(([written]) => written)).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

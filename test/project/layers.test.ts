import { readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path/posix';
import { expect, test } from 'vitest';
import { filesIn, ROOT } from '../support/folder.ts';

const SOURCES = filesIn(['platform', 'modules', 'strategies'], '.ts')
  .filter((file) => !file.includes('.generated.'))
  .map((file) => ({ file, text: readFileSync(join(ROOT, file), 'utf8') }));

const IMPORTS = SOURCES.flatMap(({ file, text }) =>
  [...text.matchAll(/(?:^(?:import|export|\})[^`\n]* from |^import |\bimport\()'([^']+)'/gm)].map(([, target]) => ({
    file,
    target: target.startsWith('.') ? normalize(join(dirname(file), target)) : target,
  })),
);
const typeOf = (path: string) => /^modules\/(\w+)\//.exec(path)?.[1];

test.each<[string, (file: string, target: string) => boolean]>([
  ['samples import only tickwire', (file, target) => file.startsWith('strategies/') && target !== 'tickwire'],
  [
    'only samples import the public API',
    (file, target) => !file.startsWith('strategies/') && /^(tickwire|index\.ts|strategies\/)/.test(target),
  ],
  ['the platform knows no module', (file, target) => file.startsWith('platform/') && target.startsWith('modules/')],
  [
    'the model imports nothing',
    (file, target) => file.startsWith('platform/model/') && !target.startsWith('platform/model/'),
  ],
  [
    'nothing but the command line imports it',
    (file, target) => !file.startsWith('platform/cli/') && target.startsWith('platform/cli/'),
  ],
  [
    'types of provider do not import each other',
    (file, target) => typeOf(file) !== undefined && target.startsWith('modules/') && typeOf(target) !== typeOf(file),
  ],
])('%s', (_, isWrong) => {
  expect(IMPORTS.length).toBeGreaterThan(500);
  expect(IMPORTS.filter(({ file, target }) => isWrong(file, target))).toEqual([]);
});

const WALL =
  /\bDate\.now\b|new Date\(\)|performance\.now|hrtime|Math\.random|randomUUID|randomBytes|\bset(Timeout|Interval|Immediate)\b|node:timers|\b(wallTime|stopwatchMs)\(/;
const RXJS_TIMERS = /import \{[^}]*\b(timer|interval|delay|timeout|\w+Time|\w+Scheduler)\b[^}]*\} from 'rxjs'/;
/** The edges, and what drives the clock. */
const MAY_READ_THE_WALL = [
  /^platform\/(cli|control|network|console|browser|sweep)\//,
  /^platform\/kernel\/wall\.ts$/,
  /^platform\/agent\/(agent|dispatcher|driver)\.ts$/,
  /^modules\/broker\/fix\/edge\//,
  /^modules\/marketdata\/(bogus\/provider\.ts|ccxt\/)/,
];

test('only edges read the wall clock, its timers or unseeded numbers', () => {
  const readers = SOURCES.filter(({ text }) => WALL.test(text) || RXJS_TIMERS.test(text)).map(({ file }) => file);
  expect(readers).toContain('platform/agent/driver.ts');
  expect(readers.filter((file) => !MAY_READ_THE_WALL.some((pattern) => pattern.test(file)))).toEqual([]);
});

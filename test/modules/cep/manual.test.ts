import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtInTypes } from '../../../modules/cep/event-types.ts';
import { runAgent } from '../../support/agent.ts';
import { ROOT } from '../../support/folder.ts';
import { errorOf } from './support.ts';

const PAGE = readFileSync(join(ROOT, 'docs/cep.md'), 'utf8');
const blocks = (language: string) =>
  [...PAGE.matchAll(/^```(\w*)\n(.*?)^```/gms)].filter((block) => block[1] === language).map((block) => block[2]);
const codeIn = (text: string) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
/** The cells of each row of a section's table. */
const tableOf = (title: string) =>
  PAGE.split(`\n## ${title}\n`)[1]
    .split('\n## ')[0]
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(2)
    .map((line) => line.split('|').slice(1, -1));

test('every statement, expression and window in the manual compiles', () => {
  const expressions = tableOf('Expressions').flatMap(([, examples]) => codeIn(examples));
  const windows = tableOf('Windows').flatMap(([newer, older]) => codeIn(newer + older));
  const statements = [
    ...blocks('sql'),
    ...expressions.map((expression) => `select ${expression} from trade#length(5)`),
    ...windows.map((window) => `select * from trade${window}`),
  ];
  expect(Math.min(blocks('sql').length, expressions.length, windows.length)).toBeGreaterThan(5);
  expect(statements.map(errorOf).filter((error) => error !== 'no error')).toEqual([]);
});

test("the manual's types and properties exist", () => {
  const statements = tableOf('Event types').flatMap(([types, properties]) =>
    codeIn(types).map((type) => {
      const columns = properties.startsWith(' `') ? codeIn(properties).join() : '*';
      return `select ${columns} from ${type}`;
    }),
  );
  expect(statements.length).toBeGreaterThan(builtInTypes().size - 3);
  expect(statements.map(errorOf).filter((error) => error !== 'no error')).toEqual([]);
});

test.each(blocks('').filter((block) => block.startsWith('create')))(
  "the manual's commands give rows",
  async (commands) => {
    const run = await runAgent(commands, { folders: [ROOT] });
    expect([run.code, run.stderr]).toEqual([0, expect.not.stringMatching(/warning|error/)]);
    expect(run.messages('row').length).toBeGreaterThan(5);
  },
);

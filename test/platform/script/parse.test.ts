import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError } from '../../../platform/model/errors.ts';
import { commandsWith } from '../../../platform/script/commands/index.ts';
import { Field } from '../../../platform/script/field.ts';
import { parseScript } from '../../../platform/script/parse.ts';

const values = { A: 'x,y;z=1', EMPTY: '' };
const lookup = (name) => values[name];
const parse = (text) => parseScript(text, 'run.txt', commandsWith([]), lookup);

test.each([
  ['a, b ,c', ['a', 'b', 'c']],
  ['a\\,b,c\\;\\:\\=\\^', ['a,b', 'c;:=^']],
  ['C:\\data\\x.csv,\\\\host', ['C:\\data\\x.csv', '\\\\host']],
  ['${A},b', ['x,y;z=1', 'b']],
  ['${B:-1,2},${EMPTY:-none},${EMPTY},${A:-no}', ['1,2', 'none', '', 'x,y;z=1']],
  ['$5,$A', ['$5', '$A']],
])('%s splits at its own commas only', (text, pieces) => {
  expect(new Field(text, lookup).split(',').map(({ value }) => value)).toEqual(pieces);
});

test('comments, blank lines, spaces and any line end are passed over', () => {
  const script = parse('# one\r\n\r\n  # two\r startModule ; metc:a:b:c ; \nLISTMODULES');
  expect(script.map(({ command, fields, place }) => [command.name, fields.map(({ value }) => value), place])).toEqual([
    ['startModule', ['metc:a:b:c'], 'run.txt:4'],
    ['listModules', [], 'run.txt:5'],
  ]);
});

test.each([
  ['strtModule;x', 'there is no command "strtModule"; did you mean startModule?'],
  ['startModule x', 'a ";" has to follow startModule'],
  ['startModule', 'startModule is written startModule;URN'],
  ['listModules;x', 'listModules is written listModules'],
  ['startModule;${NOPE}', 'NOPE is not set'],
  ['startModule;${A', 'is no variable'],
  [`startModule;${'x'.repeat(300_000)}`, 'at most 262144 characters'],
])('bad line %# names its place and cause', (line, cause) => {
  expect(() => parse(`listModules\n${line}`)).toThrow(
    expect.objectContaining({ place: 'run.txt:2', message: expect.stringContaining(cause) }),
  );
});

test('garbage is parsed, or refused as wrong usage', () => {
  const piece = fc.constantFrom(
    'createModule',
    'createDataFlow',
    ';',
    ',',
    '^',
    '\\',
    '${',
    '}',
    ':-',
    'A',
    '\n',
    '#',
    '\0',
  );
  const outcome = (text) => {
    try {
      return Array.isArray(parse(text));
    } catch (error) {
      return error instanceof UsageError;
    }
  };
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => void expect(outcome(pieces.join(''))).toBe(true)),
    { seed: 1, numRuns: 2000 },
  );
});

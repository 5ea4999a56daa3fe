import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellRows } from '../../../platform/files/cell-rows.ts';
import { NumberRows } from '../../../platform/files/number-rows.ts';
import { tempFolder } from '../../support/folder.ts';

async function read<Rows extends CellRows, Row>(rows: Rows, take: (rows: Rows) => Row) {
  const all: Row[] = [];
  try {
    while (await rows.refill()) while (rows.next()) all.push(take(rows));
  } finally {
    await rows.source.close();
  }
  return all;
}
const file = (content: string | Uint8Array) => tempFolder().write('f.csv', content);

test('both readers give the double that Number gives', async () => {
  const decimal = fc.stringMatching(/^-?\d{1,18}(\.\d{0,24})?(e-?\d)?$/);
  const cells = [...fc.sample(decimal, { seed: 1, numRuns: 3000 }), '9007199254740991', '9007199254740993', '.5', '+1'];
  const path = file(cells.join('\n'));
  expect(await read(await CellRows.open(path), (rows) => rows.number(0))).toEqual(cells.map(Number));
  expect(await read(await NumberRows.open(path), (rows) => rows.values[0])).toEqual(cells.map(Number));
});

test('what is no number is NaN', async () => {
  const cells = ['-', '.', '1.2.3', '1e', '1e999', '0x10', 'Infinity', '1 2', '"1,234"', '1-'];
  const path = file(cells.join('\n'));
  expect(await read(await NumberRows.open(path), (rows) => rows.values[0])).toEqual(cells.map(() => NaN));
});

test('cells are trimmed and unquoted, and lines keep their numbers', async () => {
  const rows = await CellRows.open(
    file(Buffer.from('a, "b,c" ,,d\r\n\r\n# note\n,,,\nZ\xfcrich,ab,,\nZug,a', 'latin1')),
  );
  expect(await read(rows, () => [rows.line, rows.width, ...rows.cells()])).toEqual([
    [1, 4, 'a', 'b,c', '', 'd'],
    [5, 4, 'Zürich', 'ab'],
    [6, 2, 'Zug', 'a'],
  ]);
});

test('a row has a limit of columns', async () => {
  await expect(read(await NumberRows.open(file('1,'.repeat(5000))), () => 0)).rejects.toThrow('at most 4096 columns');
});

test('a doubled quote in a quoted cell is one', async () => {
  expect(await read(await CellRows.open(file('1,"A""B,C",2,3\n')), (rows) => rows.text(1))).toEqual(['A"B,C']);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AnyRow } from '../../../../modules/marketdata/bars/any-row.ts';
import { readLayout } from '../../../../modules/marketdata/bars/layout.ts';
import { NOT_PLAIN, PlainRow } from '../../../../modules/marketdata/bars/plain-row.ts';
import { Row } from '../../../../modules/marketdata/bars/row.ts';
import { findTable } from '../../../../modules/marketdata/bars/table.ts';
import { splitCells } from '../../../../platform/spelling/cells.ts';
import { parseNumber } from '../../../../platform/spelling/numbers.ts';

test.each<[string, '.' | ',', number]>([
  ['$1,234.50', '.', 1234.5],
  ['-$2.5', '.', -2.5],
  ['(2.5)', '.', -2.5],
  ['1 234,5 zł', ',', 1234.5],
  ["CHF 1'234.5", '.', 1234.5],
  ['12,34,567', '.', 1_234_567],
  ['1,2E+06', ',', 1_200_000],
  ['1.1B', '.', 1_100_000_000],
  ['2,5 MIO', ',', 2_500_000],
  ['185.63999938964844', '.', 185.63999939],
  ['1,5', '.', NaN],
  ['0.123', ',', NaN],
  ['0x10', '.', NaN],
  ['1e999', '.', NaN],
  ['5%', '.', NaN],
])('%s with the mark %s is %d', (cell, mark, value) => expect(parseNumber(cell, mark)).toBe(value));

const LAYOUTS = [
  ['Date,Open,High,Low,Close', '2023-11-30,1.5,22.25,-0.125,1234567.12345678'],
  ['Date,Time,Symbol,Open,High,Low,Close,Note', '20231130,093015,AB.C,1,2,1,2,"a,b"'],
  ['Date,Time,Open,High,Low,Close', '2023.11.30,0930,1,2,1,185.63999938964844'],
  ['Date;Open;High;Low;Close', '"30.11.2023 09:30";"1,5";2,25;1;2'],
  ['Date,Open,High,Low,Close', '2023-11-30T09:30:15.000-05:30, 1, 2, 1, 2\r'],
  ['Date,Open,High,Low,Close', '2023-11-30 19:30:15Z,1,2,1,2'],
  ['Date,Open,High,Low,Close', '1685716200.0,1,2,1,2'],
  ['Date,Open,High,Low,Close', '1685716200123000000,1,2,1,2'],
];

test.each(LAYOUTS)('what the byte loop takes of a garbled row, the other reader reads alike: %s %s', (header, line) => {
  const layout = readLayout(findTable([header, line], 'file'), 'file:2');
  const [fast, slow] = [new Row('file', layout.width), new Row('file', layout.width)];
  const [plainRow, anyRow] = [new PlainRow(layout, 'dmy', fast), new AnyRow(layout, 'dmy', slow)];
  const compare = (text: string) => {
    if (plainRow.read(Buffer.from(`${text}\n`), 0) === NOT_PLAIN) return false;
    expect(anyRow.read(splitCells(text, layout.separator)!, layout.width, false)).toBe('bar');
    expect(fast).toEqual(slow);
    return true;
  };
  expect(compare(line)).toBe(true);
  const edit = fc.tuple(fc.nat(line.length), fc.nat(1), fc.constantFrom('', ...'0123456789 ,;.:-+/"TZe'.split('')));
  const garbled = fc
    .array(edit, { minLength: 1, maxLength: 2 })
    .map((edits) => edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), line));
  fc.assert(
    fc.property(garbled, (text) => void compare(text)),
    { seed: 1, numRuns: 1000 },
  );
});

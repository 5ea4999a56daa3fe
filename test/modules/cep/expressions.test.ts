import { expect, test } from 'vitest';
import { likeMatcher } from '../../../modules/cep/expressions/like.ts';
import { seededRandom } from '../../../platform/kernel/random.ts';
import { query, row, trade } from './support.ts';

const TRADE = trade(5, 585.34, 'AAPL', 200);

test.each<[string, unknown]>([
  ['1 + 2 * 3 - 4 / 8', 6.5],
  ['-(1 + 2) * -2', 6],
  ['10 - 3 - 2', 5],
  ['7 % 4', 3],
  ['price - 585.33', 0.01],
  ['price - 585.33 = 0.01', true],
  ['price * 3', 1756.02],
  ['price % 0.01', 0],
  ['1 / 3', 1 / 3],
  ['1e-6 * 1e-6 > 0', true],
  ['1 / 0', Infinity],
  ['10L + 1.5d + .5', 12],
  ['0x10', 16],
  ['price + null', null],
  ["symbol || '-' || size", 'AAPL-200'],
  [`'it\\'s' || "a \\"b\\""`, `it'sa "b"`],
  ["instrument = 'AAPL' and instrumentAsString = t.symbol and t.instrument.symbol = symbol", true],
  ['size <> 200 or size != 200', false],
  ["symbol < 'B'", true],
  ['not size > 100 and false', false],
  ['true or false and false', true],
  ["side = 'buy'", null],
  ["not side = 'buy'", null],
  ["side = 'buy' or true", true],
  ["side = 'buy' and false", false],
  ["side = 'buy' and true", null],
  ['side is null and size is not null and size is 200', true],
  ['size in (100, 200)', true],
  ['size not in (100, 300)', true],
  ['size in (100, null)', null],
  ['size in [200:300)', true],
  ['size in (200:300]', false],
  ['size between 300 and 200', true],
  ['size not between 1 and 2 and true', true],
  ["symbol like 'A_P%' and symbol not like 'a%'", true],
  ["'5%' like '5!%' escape '!' and '55' not like '5\\%'", true],
  ["case when size > 500 then 'large' when size > 100 then 'medium' else 'small' end", 'medium'],
  ["case symbol when 'IBM' then 1 end", null],
  ["CASE size WHEN 200 THEN 'y' ELSE 'n' END", 'y'],
  ['cast(price, int)', 585],
  ['cast(-price as long)', -585],
  ['cast(size, string)', '200'],
  ["cast(' 1e3', java.lang.Double)", 1000],
  ["cast('$1,234.50', BigDecimal)", 1234.5],
  ["cast('\u22121.5', double) + cast('($1,000)', double) + cast('20-', double)", -1021.5],
  ["cast('(-1)', double)", null],
  ["cast('', double)", null],
  ["cast('TRUE', boolean)", true],
  ['price.intValue() + t.size.doubleValue()', 785],
  ['Math.abs(-2) + sqrt(16) + Math.pow(2, 3) + round(1.5) + floor(-0.5) + ceil(0.1)', 16],
  ['log(exp(2)) + log10(1000) + signum(-9)', 4],
  ['max(1, size, 3) + Math.min(size, 5)', 205],
  ['max(1, null)', null],
  ["coalesce(side, null, 'none')", 'none'],
  ['exists(price) and not exists(venue?)', true],
  ['current_timestamp + current_timestamp() + time + timeMillis', 20],
  ['1 /* one */ + // and\n 2', 3],
])('%s is %o', (expression, expected) => {
  expect(query(`select ${expression} as it from trade as t`).send(TRADE).values).toEqual([{ it: expected }]);
});

test('a column is named by its alias, or else by its text', () => {
  const statement =
    'SeLeCt price p, size AS `a size`, t.symbol, avg( price * size ), count(*), size in (1, 2) FROM trade t';
  const [values] = query(statement).send(TRADE).values;
  expect(Object.keys(values)).toEqual(['p', 'a size', 't.symbol', 'avg(price*size)', 'count(*)', 'size in (1,2)']);
});

test('"*" alone passes the event itself, and beside other columns its properties', () => {
  expect(query('select * from trade').send(TRADE).output[0]).toBe(TRADE);
  expect(query('select t.* from trade t').send(TRADE).output[0]).toBe(TRADE);
  expect(query('select *, size * 2 as twice from trade').send(TRADE).values).toEqual([
    { time: 5, price: 585.34, size: 200, symbol: 'AAPL', side: null, twice: 400 },
  ]);
  expect(query('select *, 2 as b from map').send(row({ a: '1' })).values).toEqual([{ a: '1', b: 2 }]);
});

test("a map's text counts as a number where one is needed", () => {
  const statement = 'select Close?, Close * 2, `Adj Close`? > 9, High? > Low?, max(Low?), Open?, m.Close? from map m';
  const run = query(statement).send(row({ Close: '10.5', 'Adj Close': '10', High: '10', Low: '9' }));
  expect([run.rows, run.warnings]).toEqual([[['10.5', 21, true, true, 9, null, '10.5']], []]);
});

test('a likely typo in a map, and text that is no number, are warned of once', () => {
  const event = row({ Close: '12 dollars' });
  const { warnings, rows } = query('select Clsoe, close?, avg(Close?) from map').send(event, event);
  expect(rows.at(-1)).toEqual([null, null, null]);
  expect(warnings.map((warning) => warning.split('\n')[0])).toEqual([
    'column 27 of the statement: "12 dollars" is not a number, so it counts as null',
    'column 8 of the statement: an event has no "Clsoe", so that is null; did you mean Close?',
    'column 15 of the statement: an event has no "close", so that is null; did you mean Close?',
  ]);
});

test('a field that a map has only as part of a name is warned of', () => {
  const { warnings } = query('select Close?, Open? from map').send(row({ 'Close/Last': '1', Opening: '2' }));
  expect(warnings).toEqual([expect.stringContaining('no "Close", so that is null; did you mean `Close/Last`?')]);
});

test('a property of the wrong type is null', () => {
  const forged = { type: 'trade', time: 0, price: '5', symbol: { a: 1 }, side: 7 };
  expect(query('select price + 1, symbol, side from trade').send(forged).rows).toEqual([[null, null, null]]);
});

test('no name reaches a prototype', () => {
  const reads = 'constructor?, __proto__?, toString?, a.constructor?, a.__proto__.x?, text.length?';
  expect(query(`select ${reads} from map`).send(row({ a: {}, text: 'abc' })).rows).toEqual([Array(6).fill(null)]);
  const [values] = query('select a? as __proto__, 1 as constructor from map').send(row({ a: { polluted: 1 } })).values;
  expect([Object.getPrototypeOf(values), JSON.stringify(values)]).toEqual([
    Object.prototype,
    '{"__proto__":{"polluted":1},"constructor":1}',
  ]);
  for (const name of ['constructor', '__proto__', 'toString']) {
    for (const statement of [
      `* from ${name}`,
      `${name} from trade`,
      `${name}(1) from trade`,
      `* from trade#${name}(1)`,
      `cast(1, ${name}) from trade`,
    ])
      expect(() => query(`select ${statement}`)).toThrow(/^column \d+/);
  }
});

test('like agrees with a regular expression on seeded patterns, and is quick on one that would stall that', () => {
  const random = seededRandom(1);
  const word = (letters: string) =>
    Array.from({ length: Math.floor(random() * 7) }, () => letters[Math.floor(random() * letters.length)]).join('');
  const cases = Array.from({ length: 5000 }, () => [word('ab%_'), word('ab')]);
  const expected = cases.map(([pattern, text]) =>
    new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`).test(text),
  );
  expect(cases.map(([pattern, text]) => likeMatcher(pattern, '\\')(text))).toEqual(expected);
  expect(likeMatcher(`${'%a'.repeat(200)}b`, '\\')('a'.repeat(2000))).toBe(false);
});

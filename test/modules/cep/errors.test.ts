import { expect, test } from 'vitest';
import { UserError } from '../../../platform/model/errors.ts';
import { seededRandom } from '../../../platform/kernel/random.ts';
import { errorOf, query, randomTrades, row, trade } from './support.ts';

test('an error shows the statement, with a mark under the place', () => {
  expect(errorOf('select prize from trade')).toBe(
    'column 8 of the statement: trade has no property "prize"; did you mean price?\n  select prize from trade\n         ^',
  );
  expect(errorOf('select * from trade; // all\nselect *\n  form bid')).toMatch(
    /^line 3, column 3 of .*\n {4}form bid\n {4}\^$/,
  );
});

// The "@" marks the place.
test.each([
  ['@selct * from trade', 'expected insert into, select or create schema, but found "selct"'],
  ['select @from trade', 'expected "*" or an expression, but found "from"'],
  ['select price@', 'or from, but the statement ends here'],
  ['select * from @', 'expected pattern or an event type'],
  ['select * from trade where @', 'expected an expression, but the statement ends here'],
  ['select * from trade where (size > 1@', 'expected an operator or ")"'],
  ["select * from trade where symbol = @'A", 'this quote is never closed'],
  ['select * from trade output every 5@', 'events or a unit of time'],
  ['select * from @trades', 'there is no event type "trades"; did you mean trade?'],
  ['select * from trade(@sise > 1)', 'did you mean size?'],
  ['select @t.prize from trade t', 'did you mean price?'],
  ['select @instrumentAsStrng from trade', 'did you mean instrumentAsString?'],
  ['select @a.prize from pattern [a=trade]', 'trade has no property "prize"; did you mean price?'],
  ['select * from pattern [a=trade and b=trade(price > @a.price)]', 'no property "a"'],
  ['insert into T select price as p from trade; select @q from T', 'T has no property "q"; did you mean p?'],
  ['select @price.x from trade', 'price has no properties'],
  ['select @price from bid#lastevent b, ask#lastevent a', 'write b.price or a.price'],
  ['select @avgg(price) from trade', 'did you mean avg?'],
  ['select @sqrt(1, 2) from trade', 'sqrt takes 1 parameter, not 2'],
  ['select * from trade@#lenght(5)', 'did you mean length?'],
  ['select * from trade@#length', 'length needs a parameter'],
  ['select * from trade#length(@0)', 'a whole number from 1 to 1,000,000, not 0'],
  ['select * from trade#length(@1000001)', 'a whole number from 1 to 1,000,000'],
  ['select * from trade#length(@5 sec)', 'a number of events, not a period'],
  ['select * from trade#time(@0 sec)', 'a period is at least 1 msec'],
  ['select * from trade#time(@size)', '"size" is not known where a fixed number is needed'],
  ['select * from trade@#groupwin(symbol)', 'groupwin stands before a window'],
  ["select * from trade where price = @'5'", 'expected a number, but this is text'],
  ['select * from trade where @price', 'expected true or false, but this is a number'],
  ['select sum(@symbol) from trade', 'expected a number, but this is text'],
  ['select * from trade where price > @avg(price)', 'the aggregate avg cannot stand in where; use having'],
  ['select sum(@avg(price)) from trade', 'cannot stand inside sum'],
  ['select @prev(price) from trade', 'prev needs a window'],
  ['select price, @price from trade', 'two columns are named price'],
  ['select * from @bid, ask#lastevent', 'bid needs a window'],
  ['select * from trade @output snapshot every 1 sec', 'needs a window'],
  ['insert into @trade select * from bid', 'trade is a built-in type'],
  ['insert into @T(a, b) select price from bid', 'names 2 columns, but select gives 1'],
  ['select * from pattern [every @not trade]', 'true before anything has happened'],
  ['select * from pattern [a=trade -> a=@trade]', 'the tag a is used twice'],
  ['select @rstream * from trade', 'the remove stream ("rstream") is not supported'],
  ['select * from trade @match_recognize (x)', '"match_recognize" is not supported'],
  ['select * from bid#lastevent @left outer join ask#lastevent', 'an outer join is not supported'],
  ['select * from bid#lastevent, ask#lastevent@, trade#lastevent', 'a join of more than two streams is not supported'],
  ['select (@select price from bid#lastevent) from trade', 'a subquery is not supported'],
  ['select * from trade where price in (@select price from bid#lastevent)', 'a subquery is not supported'],
  ['@create window W#keepall as trade', '"create window" is not supported'],
  ['@on trade delete from W', 'begins with "on" is not supported'],
  ['@context C select * from trade', 'begins with "context" is not supported'],
  ['select count(*) from trade group by @rollup(symbol)', '"rollup" is not supported'],
  ['select * from trade output last @at (*, *, *, *, *)', '"output at" is not supported'],
  ["select * from trade where symbol @regexp 'A'", '"regexp" is not supported'],
  ['select @median(price) from trade', 'the function median is not supported'],
  ['select @Math.random() from trade', 'is not supported'],
  ['select @symbol.toLowerCase() from trade', 'calling a method, such as symbol.toLowerCase, is not supported'],
  ['select * from trade@.ext:sort(5, price desc)', 'the window sort is not supported'],
  ['select * from trade#time(5)@#unique(symbol)', 'a second window on one stream is not supported'],
  ['select * from trade#time(1 @month)', 'months or years is not supported'],
  ['select * from pattern [every @[3] trade]', 'repetition ("[n]") is not supported'],
  ['select * from pattern [trade @until bid]', '"until" is not supported'],
  ['select * from pattern [@every-distinct(a.symbol) a=trade]', '"every-distinct" is not supported'],
  ['select * from pattern [every @timer:at(5, *, *, *, *)]', '"timer:at" is not supported'],
  ['select * from pattern [trade where @timer:withinmax(5, 2)]', '"timer:withinmax" is not supported'],
  ['select * from trade#time(5) @retain-union', '"retain-union" is not supported'],
  ['select * from suggest@[order]', 'contained events ("[…]") is not supported'],
  ['select * from trade#time_batch(5) @for grouped_delivery(symbol)', '"for grouped_delivery" is not supported'],
  ['select * from pattern [a=trade@@consume and b=trade]', 'the annotation @consume is not supported'],
  ['select @{price, size} from trade', 'an array ("{…}") is not supported'],
  ['select cast(time, @date) from trade', 'a type of dates, such as date, is not supported'],
  ['select @new {price} from trade', '"new" is not supported'],
  ['select * from @com.example.Tick.win:length(5)', 'there is no event type "com.example.Tick"'],
])('%s', (marked, cause) => {
  const [first] = errorOf(marked.replace('@', '')).split('\n');
  expect(first).toContain(cause);
  expect(first).toContain(`column ${marked.indexOf('@') + 1} `);
});

test.each([
  ['(', ')'],
  ['abs(', ')'],
  ['cast(', ', int)'],
  ['case when true then ', ' end'],
  ['case ', ' when 1 then 1 end'],
  ['case when 1 in (', ') then 1 end'],
  ['case when 1 between 0 and ', ' then 1 end'],
])('%s nests 60 deep, and is refused at once when deeper or unfinished', (open, close) => {
  const depth = open.includes(' in ') ? 30 : 60;
  const nested = (times: number, inner: string) =>
    `select ${open.repeat(times)}${inner}${close.repeat(times)} as x from trade`;
  expect(query(nested(depth, '1')).send(trade(0, 1)).values).toEqual([{ x: 1 }]);
  expect(errorOf(nested(depth, '1 +'))).toContain('expected');
  expect(errorOf(nested(2000, '1'))).toContain('nested more than 64 deep');
});

test.each(
  [
    [`select ${'1 + '.repeat(20_000)}1 from trade`, '500 operators in a chain'],
    [`select ${'not '.repeat(20_000)}true from trade`, '500 operators in a chain'],
    [`select ${'a.'.repeat(20_000)}a from map`, '64 names in a property'],
    [`p:${'every '.repeat(10_000)}trade`, '500 operators in a chain'],
    [`p:${'trade -> '.repeat(10_000)}trade`, '500 operators in a chain'],
    [`p:${'('.repeat(10_000)}trade`, 'nested more than 64 deep'],
    [`select ${' '.repeat(100_000)}`, 'at most 100,000 characters'],
    [Array.from({ length: 1001 }, (_, index) => `create schema T${index}(a int)`).join(';'), '1,000 declared types'],
  ].map(([statement, cause]) => ({ statement, cause })),
)('a statement that is too large is refused: $cause', ({ statement, cause }) => {
  const message = errorOf(statement);
  expect(message).toContain(cause);
  expect(message.length).toBeLessThan(400);
});

test('a long list is fine', () => {
  const symbols = Array.from({ length: 5000 }, (_, index) => `'S${index}'`);
  expect(query(`select * from trade(symbol in (${symbols.join()}))`).send(trade(0, 1, 'S4999')).output).toHaveLength(1);
});

test.each([
  ['select count(*) from trade group by price having false', 200_000, 'more than 200,000 groups'],
  ['select 1 from trade#keepall where false', 1_000_000, 'more than 1,000,000 events in this window'],
  ['select 1 from pattern [every trade -> bid]', 19_999, 'more than 20,000 open matches'],
  ['select 1 from pattern [every trade -> timer:interval(1 day)]', 200_000, 'more than 200,000 open matches'],
  ['insert into T select * from trade; insert into T select * from T', 0, 'statements kept feeding each other'],
])('%s fails at its limit', (statement, allowed, cause) => {
  const run = query(statement);
  for (let index = 0; index < allowed; index++) run.send(trade(0, index));
  expect(() => run.send(trade(0, -1))).toThrow(cause);
});

const SOUND = [
  "select symbol , avg ( price ) as a , max ( size ) from trade ( size > 1 , symbol like 'A%' ) #time ( 1 sec ) where price between 1 and 999 group by symbol having a > 0 output last every 2 sec order by a desc limit 3",
  'insert into T select prev ( 1 , price ) as p , case when size in ( 1 , 2 ) then 1 else cast ( size , int ) end as c from trade #groupwin ( symbol ) .win:length ( 3 ) ; select distinct * from T #length_batch ( 2 )',
  'select a.price - b.price , count ( * ) , first ( a.size ) from trade #unique ( symbol ) a , trade #time_batch ( 1 ) b where a.symbol = b.symbol output snapshot every 3 events',
  'select * from pattern [ every a=trade -> ( b=trade ( price > a.price ) and not bid or timer:interval ( 1 sec ) ) where timer:within ( 2 sec ) ] #lastevent',
  "select Close? || 'x' , stddev ( distinct Close? ) , - prior ( 1 , Close? ) % 2 from map where Close? is not null output first every 1 sec",
].map((statement) => statement.split(' '));

test('seeded garbage either runs or is refused with its column', () => {
  const random = seededRandom(7);
  const pick = <Item>(items: readonly Item[]) => items[Math.floor(random() * items.length)];
  const tokens = [
    ...SOUND.flat(),
    ...'\0 \n ` \' " /* // \\ @ ? . 1e999 -0 null é 💥 __proto__ a.* unidirectional'.split(' '),
  ];
  const events = [
    ...randomTrades(1, 12),
    row({ Close: '1' }),
    row({ Close: [] }),
    { type: 'data', time: 0, value: null },
  ];
  const outcomes = { ran: 0, refused: 0, broke: [] as string[] };
  for (let round = 0; round < 4000; round++) {
    const words = round % 10 === 0 ? Array.from({ length: 8 }, () => pick(tokens)) : [...pick(SOUND)];
    for (let edits = 1 + Math.floor(random() * 2); edits > 0; edits--)
      words.splice(
        Math.floor(random() * words.length),
        pick([0, 1, 1, 2, 4]),
        ...pick([[], [pick(tokens)], [pick(words)]]),
      );
    try {
      query(words.join(' '))
        .send(...events)
        .until(15_000);
      outcomes.ran++;
    } catch (error) {
      outcomes.refused++;
      const isClear =
        error instanceof UserError &&
        /column \d+ of|kept feeding/.test(error.message) &&
        !/something else|undefined/.test(error.message);
      if (!isClear) outcomes.broke.push(`${words.join(' ')}: ${String(error)}`);
    }
  }
  expect(outcomes.broke.slice(0, 5)).toEqual([]);
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(200);
});

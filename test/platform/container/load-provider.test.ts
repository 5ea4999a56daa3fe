import { expect, test } from 'vitest';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { runAgent } from '../../support/agent.ts';
import { started } from '../../support/commands.ts';

const MINE = `import { defineProvider, historicalFeed, option } from 'tickwire';
import { map } from 'rxjs';
export const feed = defineProvider({
  urn: 'metc:mdata:mine', description: 'counts up', options: { count: option.number(), key: option.secret().optional() },
  create: ({ count, key }, context) => historicalFeed(context, () => ({
    read(writer) {
      for (let n = 1; n <= count; n++) { writer.begin(n * 1000); writer.trade('A', n, key ? context.reveal(key).length : 1); }
      return false;
    },
  })),
});
export const doubler = defineProvider({
  urn: 'metc:cep:double', description: 'doubles prices',
  create: () => ({ transform: (input) => input.pipe(map((trade) => {
    if (trade.price > 3) throw new Error('too dear');
    return { ...trade, price: trade.price * 2 };
  })) }),
});`;
const wired = (options) =>
  `loadProvider;mine.ts\n${started('mdata:mine:f', options)}${started('cep:double:d')}createDataFlow;f;symbols=A^d`;

test("a user's providers run with nothing installed beside them", async () => {
  const run = await runAgent(wired('count=3'), { files: { 'mine.ts': MINE } });
  expect([run.code, run.messages('trade').map(({ price }) => price)]).toEqual([0, [2, 4, 6]]);
});

test("a user's module that throws is named with its line", async () => {
  const run = await runAgent(wired('count=5'), { files: { 'mine.ts': MINE } });
  expect([run.code, run.messages('trade').length]).toEqual([1, 3]);
  expect(run.stderr).toMatch(/metc:cep:double:d failed: .*mine\.ts:15: too dear/);
});

test('a provider comes from a package too', async () => {
  const files = {
    'node_modules/mine/package.json': JSON.stringify({ type: 'module', exports: { import: './main.js' } }),
    'node_modules/mine/main.js': MINE,
  };
  expect((await runAgent(wired('count=2').replace('mine.ts', 'mine'), { files })).messages('trade')).toHaveLength(2);
});

test.each([
  ['loadProvider;none.ts', 'exports no provider'],
  ['loadProvider;nowhere', 'nor an installed package'],
  ['loadProvider;mine.ts\nloadProvider;mine.ts', 'there is already a provider'],
])('%j is refused', async (commands, cause) => {
  const run = await runAgent(commands, { files: { 'mine.ts': MINE, 'none.ts': 'export const x = 1;' } });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test('a secret reaches the edge, and neither the journal nor a message', async () => {
  const options = { files: { 'mine.ts': MINE }, variables: { KEY: 'hunter2', N: '1' } };
  for (const [given, code] of [
    ['count=${N},key=${KEY}', 0],
    ['count=1,key=hunter2', 1],
    ['count=1,key=${NO:-hunter2}', 1],
    ['count=1,kee=${KEY}', 1],
  ] as const) {
    const journal = new MemoryJournal();
    const run = await runAgent(wired(given), { ...options, journal, keepGoing: true });
    expect([run.code, run.messages('trade').map(({ size }) => size)]).toEqual([code, code === 0 ? [7] : []]);
    expect(JSON.stringify(journal.records) + run.stderr).not.toContain('hunter2');
  }
});

const writing = (kind: string, statements: string) => {
  const make = {
    historical: `historicalFeed(context, () => ({ read(w) { w.begin(1000); w.trade('A', 0.1 + 0.2, 1); ${statements}; return false; } }))`,
    live: `liveFeed(context, (publish) => ({ watch() { publish((w) => { w.begin(Date.now()); ${statements}; }); }, close() {} }))`,
  }[kind];
  const mine = `import { defineProvider, historicalFeed, liveFeed } from 'tickwire';
export const feed = defineProvider({ urn: 'metc:mdata:mine', description: '', create: (_, context) => ${make} });`;
  return runAgent(`loadProvider;mine.ts\n${started('mdata:mine:f')}createDataFlow;f;symbols=A`, {
    files: { 'mine.ts': mine },
  });
};

test.each([
  ["w.trade('A', '1', 1)", 'the price "1", not a number'],
  ["w.level('A', 'buy', 1, -1)", 'the size -1'],
  ["w.level('A', 'bid', 1, 1)", 'the side "bid"'],
  ["w.add('A', 'buy', 'x1', 1, 1)", 'the order id "x1"'],
  ['w.trade(undefined, 1, 1)', 'the symbol undefined'],
  ["w.bar('A', 1, 1, 2, 1, 0)", 'the high 1'],
  ['w.begin(NaN)', 'the time NaN'],
  ['w.begin(500)', 'the time goes backwards'],
])("a user's feed that does %s fails, after what it wrote before", async (statement, cause) => {
  const run = await writing('historical', statement);
  expect([run.code, run.stderr, run.messages('trade').map(({ price }) => price)]).toEqual([
    1,
    expect.stringContaining(cause),
    [0.3],
  ]);
});

test("a user's live feed that writes nonsense fails", async () => {
  const run = await writing('live', "w.trade('A', NaN, 1)");
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('the price NaN')]);
});

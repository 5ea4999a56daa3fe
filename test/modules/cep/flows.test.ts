import { expect, test } from 'vitest';
import { Modules } from '../../../platform/container/modules.ts';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { runCli, until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { sinkOf } from '../../support/journal.ts';

const FEED = started('mdata:bogus:feed', 'seed=1,events=1500');
const flow = (stages: string, symbols = 'A') => `createDataFlow;feed;symbols=${symbols}^${stages}\n`;
const valuesOf = (run) => run.messages('row').map(({ values }) => values);
const tradesOf = async (symbols: string) =>
  (await runAgent(FEED + flow('metc:sink:system', symbols))).messages('trade');
const withStrategy = (body: string, before = FEED) =>
  runAgent(before + startedStrategy(), { files: { 'it.ts': strategyFile(body) } });

test('metc:cep:system passes one type, by any of its names', async () => {
  const all = (await runAgent(FEED + flow('metc:sink:system'))).messages();
  const filtered = async (type: string) =>
    (await runAgent(FEED + flow(`metc:cep:system;SELECT * FROM ${type}`))).messages();
  expect(await filtered('ask')).toEqual(all.filter(({ type }) => type === 'ask'));
  expect(await filtered('mdata')).toEqual(all);
  expect(await filtered('org.marketcetera.event.AskEvent')).toEqual(await filtered('ask'));
});

test("a statement takes a type by Marketcetera's class", async () => {
  const run = await runAgent(
    FEED + flow('metc:cep:esper;select * from org.marketcetera.event.TradeEvent.win:length(2)'),
  );
  expect(run.messages()).toEqual(await tradesOf('A'));
});

test.each([
  ['metc:cep:system;select price from trade', 'takes only select * from TYPE'],
  ['metc:cep:system;select * from trad', 'did you mean trade?'],
  ['metc:cep:esper:q', 'metc:cep:esper:q needs a statement'],
  ['metc:cep:esper:q;select prize from trade', 'column 8 of the statement'],
])('%s fails its command', async (stage, cause) => {
  const { code, stderr, stdout } = await runAgent(FEED + flow(stage));
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^error: run\.txt:3: /);
  expect(stderr).toContain(cause);
});

test.each([
  [
    'in one request',
    flow('metc:cep:esper:q;insert into Big select size as s from trade(size > 100); select sum(s) as n from Big'),
  ],
  [
    'in two stages',
    flow(
      'metc:cep:esper;insert into Big select * from trade(size > 100)^metc:cep:esper;select sum(size) as n from Big',
    ),
  ],
  [
    'by passing events on',
    flow('metc:cep:esper;select * from trade(size > 100)^metc:cep:esper;select sum(size) as n from trade'),
  ],
  [
    'by rows',
    flow('metc:cep:esper:a;select size from trade(size > 100)^metc:cep:esper:b;select sum(size) as n from map'),
  ],
  [
    'in two flows',
    `${flow('metc:cep:esper:q;insert into Big select * from trade(size > 100)')}createDataFlow;q;select sum(size) as n from Big`,
  ],
  [
    'with a flow that only feeds',
    `createDataFlow;metc:cep:esper:q;select sum(size) as n from trade(size > 100)\n${flow('q')}`,
  ],
])('statements chain %s', async (_, commands) => {
  let n = 0;
  const expected = (await tradesOf('A')).filter(({ size }) => size > 100).map(({ size }) => ({ n: (n += size) }));
  expect(expected.length).toBeGreaterThan(10);
  expect(valuesOf(await runAgent(FEED + commands))).toEqual(expected);
});

test('each request sees its own market data, and requestCEPData sees all of it, once', async () => {
  const { shown } = await withStrategy(`counts = {};
    onStart() {
      for (const [name, symbols] of [['a', 'A'], ['both', 'A,B']])
        this.requestProcessedMarketData(symbols, 'feed', ['select count(*) as ' + name + ' from trade'], 'esper');
      this.requestCEPData('select count(*) as heard from trade', 'esper');
    }
    onOther({ values }) { Object.assign(this.counts, values); }
    onStop() { show(this.counts); }`);
  const trades = await tradesOf('A,B');
  expect(shown).toEqual([
    { a: trades.filter(({ symbol }) => symbol === 'A').length, both: trades.length, heard: trades.length },
  ]);
});

test('a statement that asks for quotes later hears those that follow, whether or not another read quotes', async () => {
  const heard = async (first: string) => {
    const { shown } = await withStrategy(`trades = 0; all = []; queried = [];
      onStart() {
        this.requestProcessedMarketData('A', 'feed', '${first}', 'esper');
        this.requestMarketData('A', 'feed');
      }
      onTrade() {
        if (++this.trades !== 5) return;
        this.all = [];
        this.requestCEPData('select type, price from mdata', 'esper');
      }
      onBid({ price }) { this.all.push(price); }
      onOther({ values }) { if (values.type === 'bid') this.queried.push(values.price); }
      onStop() { show([this.queried, this.all]); }`);
    return shown[0];
  };
  const [queried, all] = await heard('select size from trade');
  expect(all.length).toBeGreaterThan(100);
  expect(queried).toEqual(all);
  expect(await heard('select size from bid')).toEqual([queried, all]);
});

test('a feed makes no quotes for statements that read none', async () => {
  const agent = startAgent(FEED + flow('metc:cep:esper:q;select size from trade'));
  await agent.exited;
  expect(agent.service(Modules).get('metc:cep:esper:q')!.received).toBe((await tradesOf('A')).length);
});

test('each strategy has a namespace of its own, which takes events, maps and its own types', async () => {
  const file = strategyFile(`
    onStart() {
      const n = Number(this.getParameter('n'));
      this.requestCEPData('select * from trade', 'system');
      this.requestCEPData('select sum(price) as total from trade', 'esper');
      this.requestCEPData('select * from map where x? = ' + n, 'esper');
      this.requestCEPData(['create schema signal(score double) // ours', 'select score from signal'], 'esper');
      for (const source of ['system', 'esper']) this.sendEventToCEP({ type: 'trade', symbol: 'A', price: n, size: 1 }, source);
      this.sendEventToCEP({ x: n }, 'esper');
      this.sendEventToCEP({ type: 'signal', score: n }, 'esper');
    }
    onTrade({ price }) { show(price); }
    onOther(data) { show(data.values ?? data); }`);
  const commands = startedStrategy('one', { parameters: 'n=1' }) + startedStrategy('two', { parameters: 'n=2' });
  const { shown } = await runAgent(commands, { files: { 'one.ts': file, 'two.ts': file } });
  expect(shown).toEqual([1, 2].flatMap((n) => [n, { total: n }, { x: n }, { score: n }]));
});

test("a strategy's bad statement gives 0 and a warning, and a cancelled request stops", async () => {
  const run = await withStrategy(`onStart() {
      show(this.requestProcessedMarketData('A', 'feed', ['insert into T select * from trade', 'select prize from T'], 'esper'));
      show(this.requestCEPData('select * from T', 'esper'));
      this.id = this.requestProcessedMarketData('A', 'feed', 'select count(*) as n from trade', 'esper');
    }
    onOther({ values }) { show(values.n); if (values.n === 2) this.cancelDataRequest(this.id); }`);
  expect([run.code, run.shown]).toEqual([0, [0, 0, 1, 2]]);
  expect(run.stderr).toMatch(/it\.ts:5.*requestProcessedMarketData failed: line 2, column 8 .*did you mean price/);
});

test("orders and reports can be queried by Marketcetera's names", async () => {
  const strategy = strategyFile(`onStart() { this.requestMarketData('A', 'feed'); }
    onTrade() { if (!this.sent) { this.sent = this.buy({ symbol: 'A', quantity: 7 }); this.suggestTrade({ symbol: 'A' }, 3, 'x'); } }`);
  const commands = [
    FEED + started('broker:book:sim') + startedStrategy('it', { orders: 'sim', output: '' }),
    'createDataFlow;it^metc:cep:esper;select quantity, instrument from orderSingle',
    'createDataFlow;it^metc:cep:esper;select score, order.symbol from suggest',
    "createDataFlow;it^metc:cep:esper;select cumulativeQuantity from report(status = 'filled')",
  ];
  expect(valuesOf(await runAgent(commands.join('\n'), { files: { 'it.ts': strategy } }))).toEqual([
    { quantity: 7, instrument: 'A' },
    { score: 3, 'order.symbol': 'A' },
    { cumulativeQuantity: 7 },
  ]);
});

test('a statement at the end of a flow runs, though nothing takes its output', async () => {
  const { shown } = await withStrategy(`onStart() {
      this.createDataFlow(false, 'feed;symbols=A', 'metc:cep:esper:it;insert into T select price from trade');
      this.requestCEPData('select count(*) as n from T having n = 3', 'esper');
    }
    onOther({ values }) { show(values); }`);
  expect(shown).toEqual([{ n: 3 }]);
});

test('a limit fails the namespace and the run, while other modules go on', async () => {
  const loop = flow(
    'metc:cep:esper:loop;insert into T select * from trade; insert into T select * from T; select * from bar',
  );
  const run = await runAgent(FEED + loop + flow('metc:cep:system:other;select * from trade'));
  expect([run.code, run.messages()]).toEqual([1, await tradesOf('A')]);
  expect(run.stderr).toContain('metc:cep:esper:loop failed: statements kept feeding each other');
});

test("a pattern's timer runs on the data's time, though its flow was made before the feed", async () => {
  const run = await runAgent(
    `createDataFlow;metc:cep:esper:q;select 1 from pattern [every timer:interval(10 sec)]\n${FEED}${flow('q')}`,
  );
  expect(
    run
      .messages('row')
      .map(({ time }) => time)
      .slice(0, 2),
  ).toEqual(['2024-01-02T14:30:10.000Z', '2024-01-02T14:30:20.000Z']);
});

test('a reload keeps the window of a request that it repeats, also when it adds a handler', async () => {
  const version = (name: string, more = '') =>
    strategyFile(`onStart() { this.requestCEPData('select count(*) as n from map#length(9)', 'esper'); }
    onReload() { this.sendEventToCEP({}, 'esper'); }
    onOther({ values }) { show('${name}' + values.n); } ${more}`);
  const files = { 'it.ts': version('x'), 'a.ts': version('a'), 'b.ts': version('b', 'onBid() {}') };
  const { shown } = await runAgent(
    `${startedStrategy()}reloadModule;metc:strategy:system:it;a.ts\nreloadModule;metc:strategy:system:it;b.ts`,
    { files },
  );
  expect(shown).toEqual(['a1', 'b2']);
});

const TRADER = strategyFile(`onStart() {
    for (const statement of [
      'select avg(price) as x from trade#time(2 sec) group by symbol output last every 1 sec',
      'select b.price as x from pattern [every a=trade -> b=trade(price > a.price) where timer:within(1 sec)]',
      'select max(a.price - b.price) as x from trade#time_batch(3 sec) a, bid#unique(symbol) b where a.symbol = b.symbol',
    ]) this.requestProcessedMarketData('A,B', 'feed', statement, 'esper');
  }
  onOther(row) { this.send(row); if (row.values.x > 0) this.buy({ symbol: 'A', orderType: 'limit', price: row.values.x }); }`);

test('a run that is stopped and resumed gives what an unbroken one does, and replays', async () => {
  const folder = tempFolder({ 'it.ts': TRADER });
  const commands = FEED + startedStrategy();
  const run = async (name: string, stopsAfter?: number) => {
    const journal = await FileJournal.openToWrite(folder.at(name), () => {});
    const agent = startAgent(commands, { folder, journal, speed: stopsAfter && 15, stay: stopsAfter !== undefined });
    if (stopsAfter !== undefined) await until(() => agent.lines.length >= stopsAfter).then(agent.stop);
    expect(await agent.exited).toBe(0);
    await journal.close();
    return agent.lines.length;
  };
  const whole = await run('whole');
  await run('broken', 10);
  expect(await run('broken')).toBeLessThanOrEqual(whole - 10);
  expect(whole).toBeGreaterThan(100);
  expect(await sinkOf(folder.at('broken'))).toEqual(await sinkOf(folder.at('whole')));
  expect((await runCli(['replay', folder.at('broken')])).code).toBe(0);
});

test('only a run with statements loads the parser', async () => {
  const folder = tempFolder({
    'spy.cjs': `process.on('exit', () => console.log(Object.keys(require.cache).some((file) => file.includes('epl.'))));`,
    'system.txt': FEED + flow('metc:cep:system;select * from bar'),
    'esper.txt': FEED + flow('metc:cep:esper;select * from bar'),
  });
  const env = { NODE_OPTIONS: '--require ./spy.cjs' };
  const runs = await Promise.all(
    ['system.txt', 'esper.txt'].map((file) => runCli(['run', file], { cwd: folder.path, env })),
  );
  expect(runs.map(({ lines }) => lines)).toEqual([['false'], ['true']]);
});

// The rows of docs/marketcetera.md that test/modules/strategy/api.test.ts does not hold already.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Strategy } from '../../index.ts';
import { runAgent } from '../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../support/commands.ts';
import { ROOT } from '../support/folder.ts';

const ROWS = `BID,1000,A,x,N,9,100
ASK,1000,A,x,N,11,100
TRADE,2000,A,x,N,10,5
TRADE,3000,A,x,N,10.5,50
TRADE,4000,A,x,N,10,7
`;
const FEED = started('mdata:csv:feed', 'file=rows.csv');
const SIM = started('broker:book:sim');
const run = (body, { before = FEED, after = '', orders = '', rows = ROWS, files = {} } = {}) =>
  runAgent(before + startedStrategy('it', { orders }) + after, {
    files: { 'rows.csv': rows, 'it.ts': strategyFile(body), ...files },
  });

test('every call that the page lists is a method', () => {
  const page = readFileSync(join(ROOT, 'docs/marketcetera.md'), 'utf8');
  const tables = page.slice(page.indexOf('## Handlers'), page.indexOf('## Commands'));
  const firstCells = [...tables.matchAll(/^\| (`.*?) \|/gm)].map(([, cell]) => cell);
  const names = new Set([...firstCells.join().matchAll(/`(\w+)/g)].map(([, name]) => name));
  expect(names.size).toBe(42);
  expect([...names].filter((name) => typeof Strategy.prototype[name] !== 'function')).toEqual([]);
});

test('each kind of event reaches its handler, and none before onStart has returned', async () => {
  const handlers = ['Bid', 'Ask', 'Trade', 'Marketstat', 'Dividend'].map((kind) => `on${kind}() { show('${kind}'); }`);
  const { shown, stderr } = await run(
    `onStart() { this.requestMarketData('A, B', 'csv'); show('started'); } onStop() { show('stopped'); } ${handlers.join(' ')}`,
    {
      rows: `BID,1,A,x,N,9,1\nASK,2,B,x,N,9,1\nTRADE,3,A,x,N,9,1\nSTAT,4,A,1,2,1,2,1,9\nDIVIDEND,5,A,0.25,USD,CURRENT,QUARTERLY,OFFICIAL,2012-06-25\n`,
    },
  );
  expect(shown, stderr).toEqual(['started', 'Bid', 'Ask', 'Trade', 'Marketstat', 'Dividend', 'stopped']);
});

test('a feed has to be started before it is asked', async () => {
  const { shown, stderr } = await run(`onStart() { show(this.requestMarketData('A', 'feed')); }`, {
    before: 'createModule;metc:mdata:csv;feed,file=rows.csv\n',
  });
  expect([shown, stderr]).toEqual([[0], expect.stringContaining('needs a startModule')]);
});

test("all at a broker hear its reports and rejects, but an order is only its own strategy's", async () => {
  const other = strategyFile(`
    onExecutionReport({ orderId, status }) { if (status === 'filled') show(['other', this.getExecutionReports(orderId), this.cancelOrder(orderId), this.cancelReplace(orderId, {})]); }
    onCancelReject({ source }) { show(['other', source, this.getPositionAsOf(2000, 'A')]); }`);
  const { shown } = await run(
    `onStart() { this.requestMarketData('A'); this.requestCallbackAt(2000); show(this.getBrokers()); }
     onCallback() { this.id = this.buy({ symbol: 'A', quantity: 10 }).orderId; }
     onTrade({ time }) { if (time === 3000) this.cancelOrder(this.id); }
     onStop() {
       show(this.getExecutionReports(this.id).map(({ status }) => status));
       show([this.getPositionAsOf(new Date(1999), 'A'), this.getPositionAsOf(2000, 'A'), this.getPositionAsOf(2000, 'B')]);
     }`,
    { before: FEED + SIM + startedStrategy('other', { orders: 'sim' }), orders: 'true', files: { 'other.ts': other } },
  );
  expect(shown).toEqual([
    [{ urn: 'metc:broker:book:sim', name: 'sim', loggedOn: true }],
    ['other', [], null, null],
    ['other', 'metc:strategy:system:it', 0],
    ['new', 'filled'],
    [0, 10, 0],
  ]);
});

test('a callback gets the very object, and a time that has passed is due at once', async () => {
  const { shown } = await run(
    `data = {}; onStart() { this.requestMarketData('A'); this.requestCallbackAt(0, this.data); this.requestCallbackAfter(-5, this.data); }
     onCallback(data) { show([data === this.data, this.now()]); }`,
  );
  expect(shown).toEqual([
    [true, 1000],
    [true, 1000],
  ]);
});

test('queries bring whole events to their handlers and rows to onOther, until all requests are cancelled', async () => {
  const { shown } = await run(`onStart() {
      this.requestProcessedMarketData('A', 'feed', ['select * from trade'], 'system');
      this.requestCEPData(['insert into big select * from trade where size > 5', 'select size as n from big'], 'esper');
      this.cancelDataRequest(999);
      show(this.requestCEPData(['selct'], 'esper'));
    }
    onTrade(trade) { show(trade.size); this.sendEventToCEP(trade, 'esper'); }
    onOther({ values }) { show(values); this.cancelAllDataRequests(); }`);
  expect(shown).toEqual([0, 5, 50, { n: 50 }]);
});

test("a strategy's flows outlast cancelAllDataRequests, and end when they are cancelled or it stops", async () => {
  const flow = `this.createDataFlow(true, 'feed;symbols=A:content=LATEST_TICK')`;
  const trades = async (body, after = '') => (await run(body, { after })).messages('trade').length;
  expect(await trades(`onStart() { ${flow}; this.cancelAllDataRequests(); }`)).toBe(3);
  expect(await trades(`onStart() { this.cancelDataFlow(${flow}); }`)).toBe(0);
  expect(await trades(`onStart() { ${flow}; }`, 'stopModule;it')).toBe(0);
});

test('a dry run shows notifications and FIX messages, and send tells an order by its type', async () => {
  const agent = await run(`onStart() {
    this.notifyLow('s', 'b'); this.notifyMedium('s', 'b'); this.notifyHigh('s', 'b');
    this.sendMessage({ 35: 'B', 148: 'news' }, 'nowhere');
    this.send({ type: 'order', side: 'buy', symbol: 'A', quantity: 1 });
    this.send('text');
  }`);
  expect(agent.messages().map(({ type, priority }) => priority ?? type)).toEqual([
    'low',
    'medium',
    'high',
    'fixMessage',
    'order',
    'data',
  ]);
});

test('orders stay with a strategy over a stop and a start', async () => {
  const { shown } = await run(
    `onStart() { show(this.cancelAllOrders()); this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 1 }); }`,
    { before: FEED + SIM, orders: 'sim', after: 'stopModule;it\nstartModule;it' },
  );
  expect(shown).toEqual([0, 1]);
});

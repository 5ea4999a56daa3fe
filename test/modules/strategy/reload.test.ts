import { expect, test } from 'vitest';
import { startAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const LIVE = started('mdata:bogus:feed', 'interval=1');
const start = (body, before = '', options = {}) =>
  startAgent(before + startedStrategy('it', options), { files: { 'it.ts': strategyFile(body) }, stay: true });
async function reload(agent, body) {
  await agent.send('listModules');
  agent.folder.write('it.ts', strategyFile(body));
  return agent.send('reloadModule;it');
}

test('state carries over as a copy, and new keys get their initial values', async () => {
  const agent = start(
    `state = { n: 1, deep: { a: 1 }, seen: new Set([1]) }; other = 'old'; onStop() { show('stopped'); }`,
  );
  await reload(
    agent,
    `state = { n: 0, deep: { a: 0, b: 2 }, fresh: true }; other = 'new';
     onStart() { this.state.n = -1; } onReload() { show([{ ...this.state, seen: [...this.state.seen] }, this.other]); }`,
  );
  expect(agent.shown).toEqual([[{ n: 1, deep: { a: 1, b: 2 }, seen: [1], fresh: true }, 'new']]);
});

test("the new onStart only declares: its orders and callbacks are dropped, and the old code's go on", async () => {
  const body = (
    version,
  ) => `onStart() { this.buy({ symbol: 'A' }); this.requestCallbackAfter(${version === 1 ? 1500 : 0}, 'asked by ${version}'); }
    onCallback(data) { show([data, ${version}, this.workingOrders().length]); }`;
  const agent = start(body(1));
  await reload(agent, body(2));
  await until(() => agent.shown.length > 0);
  expect([agent.shown, agent.messages('order').length]).toEqual([[['asked by 1', 2, 1]], 1]);
});

test('a repeated request keeps its flow, a dropped one ends, and new quote handlers get the book', async () => {
  const agent = start(`onStart() { this.requestMarketData('A', 'feed'); this.requestMarketData('B', 'feed'); }`, LIVE);
  await reload(agent, `onStart() { show(this.requestMarketData('A', 'feed')); this.requestMarketData('C', 'feed'); }`);
  expect(agent.shown).toEqual([1]);
  expect((await agent.send('listDataFlows')).text.match(/^\d+|symbols=\w/gm)).toEqual([
    '1',
    'symbols=A',
    '3',
    'symbols=C',
  ]);
  await reload(agent, `onStart() { this.requestMarketData('A', 'feed'); } onBid({ action }) { show(action); }`);
  await until(() => agent.shown.length > 2);
  expect(agent.shown[1]).toBe('add');
});

test.each([
  ['onStart( {', /it\.ts:\d/],
  [
    `state = {}; onStart() { this.state.n = 99; this.cancelAllDataRequests(); this.requestMarketData('B', 'feed'); throw new Error('no'); }`,
    /it\.ts:4: no/,
  ],
  [`onReload() { throw new Error('no'); }`, /in onReload/],
  ['async onTrade() {}', /synchronous/],
])('a reload to %j fails, and changes nothing', async (body, cause) => {
  const agent = start(
    `state = { n: 1 }; onStart() { this.requestMarketData('A', 'feed'); } onStop() { show(this.state); }`,
    LIVE,
  );
  expect(await reload(agent, body)).toEqual({ ok: false, text: expect.stringMatching(cause) });
  expect((await agent.send('listDataFlows')).text.match(/symbols=\w/g)).toEqual(['symbols=A']);
  expect([await agent.stop(), agent.shown]).toEqual([0, [{ n: 1 }]]);
});

test('an onReload that has ordered and then throws stops the strategy, and leaves no order working', async () => {
  const order = `this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 1 });`;
  const agent = start(`onStart() { ${order} }`, started('broker:book:sim'), { orders: 'true' });
  expect((await reload(agent, `onReload() { ${order} throw new Error('no'); }`)).ok).toBe(false);
  expect((await agent.send('listModules')).text).toMatch(/sim .* 0 working[^]*it +failed/);
  expect((await reload(agent, '')).text).toContain('not running');
  expect(await agent.stop()).toBe(1);
});

test('the book follows a request from one feed to another', async () => {
  const feeds = started('mdata:bogus:a', 'interval=1,seed=1') + started('mdata:bogus:b', 'interval=1,seed=2');
  const body = (...sources) =>
    `onStart() { for (const source of ${JSON.stringify(sources)}) this.requestMarketData('A', source); }
     onBid({ price, action }) {
       if (action === 'add') show(this.book('A').levels('buy').some((level) => level.price === price));
     }`;
  const agent = start(body('a'), feeds);
  const lastBidsAreInBook = async () => {
    const { length } = agent.shown;
    await until(() => agent.shown.length > length + 40);
    return agent.shown.slice(-30).every(Boolean);
  };
  expect(await lastBidsAreInBook()).toBe(true);
  await reload(agent, body('b'));
  expect(await lastBidsAreInBook()).toBe(true);
  await reload(agent, body('b', 'a'));
  await agent.send('stopModule;b');
  expect(await lastBidsAreInBook()).toBe(true);
});

test("a dry run's orders do not hold a promoted strategy up", async () => {
  const body = `onStart() { this.requestMarketData('A', 'feed'); }
    onTrade() { if (this.workingOrders().length === 0) this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 0.01 }); }`;
  const agent = start(body, LIVE + started('broker:book:sim'));
  await until(() => agent.messages('order').length > 0);
  await agent.send('routeOrders;it;sim');
  await until(() => agent.messages('executionReport').length > 0);
  expect(agent.messages('executionReport')).toMatchObject([{ orderId: agent.messages('order')[1].orderId }]);
});

test('deleting a strategy warns of the orders that it leaves', async () => {
  const body = `onStart() { this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 1 }); }`;
  const agent = start(body, started('broker:book:sim'), { orders: 'true' });
  for (const command of ['stopModule;it', 'deleteModule;it']) await agent.send(command);
  expect(agent.stderr).toContain('deleted with 1 order still working');
});

test('state that is not plain data is named', async () => {
  const agent = start('state = { f() {} };');
  expect((await reload(agent, '')).text).toContain('state has to be plain data');
});

test('200 reloads leave one subscription, and no old code on the heap', async () => {
  const body = `static ballast = new Array(250_000).fill(0); onStart() { this.requestMarketData('A', 'feed'); }`;
  const agent = start(body, started('mdata:bogus:feed'));
  const heapAfter = async (reloads) => {
    for (let count = 0; count < reloads; count++) expect((await agent.send('reloadModule;it')).ok).toBe(true);
    globalThis.gc!();
    return process.memoryUsage().heapUsed;
  };
  const [early, late] = [await heapAfter(20), await heapAfter(180)];
  // Each version that stayed would add a megabyte or two.
  expect(late - early).toBeLessThan(10e6);
  expect((await agent.send('listDataFlows')).text.split('\n')).toHaveLength(1);
});

import { expect, test } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const FEED = started('mdata:bogus:feed', 'seed=1,events=2000');
const OPEN = Date.UTC(2024, 0, 2, 14, 30);
const run = (body, options = {}, before = '') =>
  runAgent(before + startedStrategy('it', options), { files: { 'it.ts': strategyFile(body) } });

test('parameters are text and private; properties are shared', async () => {
  const files = {
    'a.ts': strategyFile(`at = this.getParameter('at'); onStart() { this.setProperty('p', this.at); }`),
    'b.ts': strategyFile(
      `onStart() { show([this.getProperty('p'), this.getParameter('at'), this.getParameter('toString'), this.getURN()]); }`,
    ),
  };
  const { shown } = await runAgent(startedStrategy('a', { parameters: 'at=09\\:30' }) + startedStrategy('b'), {
    files,
  });
  expect(shown).toEqual([['09:30', null, null, 'metc:strategy:system:b']]);
});

test("callbacks run on the data's clock, after the messages of their time, and not past its end", async () => {
  const { shown } = await run(
    `times = [];
     onStart() { this.requestMarketData('A', 'bogus'); this.requestCallbackAfter(5000, 'delay'); this.requestCallbackAt(new Date(${OPEN}), 'fixed'); this.requestCallbackAfter(1e9, 'late'); }
     onBid(bid) { this.times.push(bid.time); }
     onCallback(data) { show([data, this.now() - ${OPEN}, this.times.length > 0, this.times.every((time) => time <= this.now())]); }`,
    {},
    FEED,
  );
  expect(shown).toEqual([
    ['fixed', 0, true, true],
    ['delay', 5000, true, true],
  ]);
});

test('a delay asked for before the feed has started moves with the clock', async () => {
  const files = {
    'it.ts': strategyFile(`onStart() { this.requestCallbackAfter(250); } onCallback() { show(this.now() - ${OPEN}); }`),
  };
  expect((await runAgent(`${startedStrategy()}${FEED}createDataFlow;feed;symbols=A`, { files })).shown).toEqual([250]);
});

test("with no feed, the agent waits for its callbacks on the wall's clock", async () => {
  const { shown } = await run(
    `onStart() { this.began = this.now(); this.requestCallbackAfter(30); } onCallback() { show(this.now() - this.began); }`,
  );
  expect(shown[0]).toBeGreaterThanOrEqual(30);
});

test('a cancelled request brings nothing more, and a failed one gives 0 with its line', async () => {
  const { shown, stderr, code } = await run(
    `n = 0; onStart() { this.id = this.requestMarketData('A', 'feed'); show([this.id > 0, this.requestMarketData('A', 'fead')]); }
     onTrade() { if (++this.n === 3) this.cancelDataRequest(this.id); } onStop() { show(this.n); }`,
    {},
    FEED,
  );
  expect([code, shown]).toEqual([0, [[true, 0], 3]]);
  expect(stderr).toMatch(/it\.ts:4: requestMarketData failed: there is no module fead; did you mean feed\?/);
});

test('a dry run can replace and cancel, at once or by hand', async () => {
  const agent = await run(`onStart() {
    const { orderId } = this.buy({ symbol: 'A', quantity: 10, orderType: 'limit', price: 0.1 + 0.2 });
    const held = this.cancelReplace(orderId, { price: 2 }, false);
    show(this.workingOrders().map(({ price }) => price));
    this.send({ ...held, quantity: 20 });
    this.send({ type: 'order', symbol: 'B', side: 'sell', quantity: 1 });
    show(this.workingOrders().map(({ price, quantity }) => [price, quantity]));
    this.cancelOrder(orderId);
    show([this.cancelAllOrders(), this.workingOrders(), this.cancelOrder('nobody'), this.getPositionAsOf(this.now(), 'A'), this.getBrokers()]);
  }`);
  expect(agent.shown).toEqual([
    [0.3],
    [
      [2, 20],
      [null, 1],
    ],
    [1, [], null, null, []],
  ]);
  expect(agent.messages().map(({ type }) => type)).toEqual([
    'order',
    'orderReplace',
    'order',
    'orderCancel',
    'orderCancel',
  ]);
});

test('nothing is sent from onStop but logs and notifications', async () => {
  const agent = await run(
    `onStart() { this.order = this.buy({ symbol: 'A' }); }
     onStop() {
       this.sell({ symbol: 'A' }); this.cancelOrder(this.order.orderId); this.suggestTrade({}, 1, 'x');
       show([this.send({ a: 1 }), this.cancelAllOrders(), this.requestMarketData('A', 'feed')]); this.notifyHigh('s', 'b'); this.warn('w');
     }`,
    {},
    FEED,
  );
  expect(agent.messages().map(({ type }) => type)).toEqual(['order', 'notification', 'log']);
  expect([agent.shown, agent.stderr]).toEqual([[[false, 0, 0]], expect.stringContaining('not permitted in onStop')]);
});

test.each([
  ['', ['info', 'warn', 'error']],
  ['logLevel=DEBUG', ['debug', 'info', 'warn', 'error']],
  ['logLevel=error', ['error']],
])('the parameters %j choose the log levels', async (parameters, levels) => {
  const agent = await run(`onStart() { for (const level of ['debug', 'info', 'warn', 'error']) this[level]('x'); }`, {
    parameters,
  });
  expect(agent.messages('log').map(({ level }) => level)).toEqual(levels);
});

test('suggestions go to their own destination, and with no output nothing is sent', async () => {
  const files = {
    'it.ts': strategyFile(
      `onStart() { this.suggestTrade({ symbol: 'A', side: 'buy' }, 0.5, 'why'); this.buy({ symbol: 'A' }); }`,
    ),
    'desk.ts': strategyFile(
      `onOther(message) { show([message.type, message.score, message.identifier, message.order]); }`,
    ),
  };
  const agent = await runAgent(startedStrategy('desk') + startedStrategy('it', { output: ',desk' }), { files });
  expect([agent.shown, agent.messages()]).toEqual([[['suggestion', 0.5, 'why', { symbol: 'A', side: 'buy' }]], []]);
});

test('subscribers get the events that they ask for, as copies', async () => {
  const files = {
    'a.ts': strategyFile(`onStart() { this.requestCallbackAfter(0); }
      onCallback() { const signal = { n: 1 }; this.sendEvent(signal); signal.n = 2; this.sendEvent({ type: 'trade', symbol: 'A', price: 3, size: 1 }); this.warn('no event'); }`),
    'b.ts': strategyFile(
      `onStart() { show(this.createDataFlow(false, 'a;EVENTS', { urn: this.getURN() }) > 0); } onOther(data) { show(data); } onTrade({ price }) { show(price); }`,
    ),
  };
  expect((await runAgent(startedStrategy('a') + startedStrategy('b'), { files })).shown).toEqual([true, { n: 1 }, 3]);
});

test('a strategy at the end of a flow does not give its output to the sink twice', async () => {
  const files = { 'it.ts': strategyFile(`onTrade() { this.buy({ symbol: 'A' }); show(1); }`) };
  const agent = await runAgent(`${FEED}${startedStrategy()}createDataFlow;feed;symbols=A^it`, { files });
  expect(agent.shown.length).toBeGreaterThan(0);
  expect(agent.messages('order')).toHaveLength(agent.shown.length);
});

test('random() repeats, and follows the parameter seed', async () => {
  const draw = async (parameters) =>
    (await run(`onStart() { show([this.random(), this.random()]); }`, { parameters })).shown;
  expect(await draw('')).toEqual(await draw(''));
  expect(await draw('seed=2')).not.toEqual(await draw(''));
});

test('send does not double an order that buy has sent, and warns of an order without its type', async () => {
  const { messages, stderr } = await run(`onStart() {
    const order = this.buy({ symbol: 'A', quantity: 1 });
    this.send(order);
    this.send({ ...order, quantity: 2 });
    this.send({ symbol: 'A', side: 'buy', quantity: 3 });
  }`).then((agent) => ({ messages: agent.messages('order'), stderr: agent.stderr }));
  expect(messages.map(({ quantity }) => quantity)).toEqual([1, 2]);
  expect(stderr).toMatch(/it\.ts:6.*have sent their order already\n.*it\.ts:8.*no type: 'order'/);
});

test('a misspelt handler gets a warning with its line', async () => {
  const { stderr } = await run('series = 1;\non_trade() {}\nonstart() {}\nonboard() {}');
  expect(stderr).toMatch(/it\.ts:5: on_trade is not a handler; did you mean onTrade\?\n.*it\.ts:6: onstart .*\n$/);
});

test('a parameter that is given twice is refused', async () => {
  expect((await run('', { parameters: 'a=1:a=2' })).stderr).toContain('"a" is given twice');
});

test("a finished order's reports are those that were heard", async () => {
  const { shown } = await run(
    `heard = [];
     onStart() { this.requestMarketData('A', 'feed'); }
     onTrade({ price }) {
       this.ids ??= [{ quantity: 1e6 }, { quantity: 1, orderType: 'limit', price: price + 1 }].map((spec) => this.buy({ symbol: 'A', ...spec }).orderId);
     }
     onExecutionReport(report) { this.heard.push(report); }
     onStop() { show(this.ids.flatMap((id) => this.getExecutionReports(id))); show(this.heard); }`,
    { orders: 'sim' },
    FEED + started('broker:book:sim', 'commission=0.001'),
  );
  expect(shown[0]).toEqual(shown[1]);
  expect(new Set(shown[0].map(({ status }) => status)).size).toBe(4);
});

test('a target value is met at the limit price, in whole shares', async () => {
  const agent = await run(
    `onStart() { this.requestMarketData('A', 'feed'); }
     onTrade() { this.done ??= this.orderTargetValue({ symbol: 'A', target: 35, orderType: 'limit', price: 5 }); }`,
    { orders: 'sim' },
    FEED + started('broker:book:sim', 'leverage=1.5'),
  );
  expect(agent.messages('order').map(({ quantity }) => quantity)).toEqual([10]);
});

test('a replace that gives a trail of the other kind ends the old one', async () => {
  const body = `onStart() {
    const { orderId } = this.sell({ symbol: 'A', quantity: 1, orderType: 'stopTrail', trailAmount: 5 });
    for (const changes of [{ trailPercent: 0.1 }, { quantity: 2 }]) {
      const { trailAmount, trailPercent } = this.cancelReplace(orderId, changes);
      show({ trailAmount, trailPercent });
    }
  }`;
  const run = await runAgent(startedStrategy(), { files: { 'it.ts': strategyFile(body) } });
  expect(run.shown).toEqual([{ trailPercent: 0.1 }, { trailPercent: 0.1 }]);
});

test('the last 10,000 finished orders are remembered, each with its own reports', async () => {
  const { shown } = await run(
    `onStart() {
       this.ids = Array.from({ length: 10_002 }, (_, index) => this.buy({ symbol: index % 2 ? 'A' : 'B', quantity: index + 1 }).orderId);
       this.requestCallbackAfter(0);
     }
     onCallback() {
       show([1, 2, 10_001].map((index) => this.getExecutionReports(this.ids[index]).map(({ symbol, quantity, status }) => symbol + quantity + status)));
       this.cancelReplace(this.ids.at(-1), { quantity: 5 });
     }
     onCancelReject({ symbol, reason }) { show([symbol, reason]); }`,
    { orders: 'sim', output: '' },
    started('broker:book:sim'),
  );
  expect(shown).toEqual([
    [[], ['B3new', 'B3canceled'], ['A10002new', 'A10002canceled']],
    ['A', 'too late: the order is canceled'],
  ]);
});

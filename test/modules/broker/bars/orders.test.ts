// What the comparison in test/backtrader cannot show: the deliberate differences, and what backtrader lacks.
import { expect, test } from 'vitest';
import { barFile, dailyBars, onBars, runOnBars } from '../../../support/bars.ts';
import { started } from '../../../support/commands.ts';

const buy = (terms = '') => `this.buy({ symbol: 'X', quantity: 1, ${terms} })`;
const limit = (price: number, terms = '') => buy(`orderType: 'limit', price: ${price}, ${terms}`);
const HOURS = barFile(
  ...['01T10:00 10', '01T11:00 20', '02T10:00 30', '02T11:00 40', '03T10:00 50'].map((bar) => `2024-01-${bar}`),
);

test.for([
  ['a cancel on the bar of the order cancels', { 1: `this.cancelOrder(${buy()}.orderId)` }, {}, ['01-01 canceled']],
  [
    'a day order on daily bars gets the next session',
    { 1: `${limit(19, "timeInForce: 'day'")}; ${limit(5, "timeInForce: 'day'")}` },
    {},
    ['01-02 1@19', '01-03 expired'],
  ],
  [
    "a close order on a day's last bar waits for the next day's last",
    { 2: buy("orderType: 'close'") },
    { bars: HOURS },
    ['01-03 10:00 1@41'],
  ],
  [
    'without eosBar, a close order is reported on the next day',
    { 1: buy("orderType: 'close'") },
    { bars: HOURS, broker: 'sessionEnd=11:00' },
    ['01-02 10:00 1@21'],
  ],
  [
    "the rest of a close order waits for the next session's close",
    { 1: buy("orderType: 'close', quantity: 3") },
    { bars: HOURS, broker: 'filler=fixedSize,fillerSize=2,eosBar=true,sessionEnd=11:00' },
    ['01-01 11:00 2@21', '01-02 11:00 1@41'],
  ],
  [
    "days are those of the feed's zone",
    { 1: limit(29, "timeInForce: 'day'") },
    {
      bars: barFile('2024-01-01T18:00 40', '2024-01-01T19:00 40', '2024-01-01T20:00 30'),
      feed: 'zone=America/New_York',
    },
    ['01-02 01:00 1@29'],
  ],
  [
    'a rejected order does not count against the next',
    { 1: `${buy('quantity: 100')}; ${buy()}` },
    { broker: 'cash=100' },
    ['01-02 rejected', '01-02 1@20'],
  ],
  [
    'a reversal that the cash does not cover only closes',
    { 1: `this.sell({ symbol: 'X', quantity: 1 })`, 2: buy('quantity: 4') },
    { broker: 'cash=80' },
    ['01-02 -1@20', '01-03 1@30', '01-03 rejected'],
  ],
  [
    'ioc and fok get the open or nothing',
    {
      1: `${limit(19, "timeInForce: 'ioc'")}; ${buy("quantity: 3, timeInForce: 'fok'")}; ${buy("quantity: 3, timeInForce: 'ioc'")}`,
    },
    { broker: 'filler=fixedSize,fillerSize=2' },
    ['01-02 canceled', '01-02 canceled', '01-02 2@20', '01-02 canceled'],
  ],
  [
    'a replace takes effect from the next bar',
    { 1: `this.id = ${limit(1)}.orderId`, 2: 'this.cancelReplace(this.id, { price: 29, quantity: 2 })' },
    {},
    ['01-02 replaced', '01-03 2@29'],
  ],
  [
    'a trailing stop starts from its stopPrice, if it has one',
    { 1: buy("orderType: 'stopTrail', stopPrice: 21, trailAmount: 50") },
    {},
    ['01-02 1@21'],
  ],
  [
    'a trailing stop stays where it is when its quantity is replaced',
    {
      1: `this.id = ${buy("orderType: 'stopTrail', trailAmount: 20")}.orderId`,
      2: 'this.cancelReplace(this.id, { quantity: 2 })',
    },
    {},
    ['01-02 replaced', '01-03 2@31'],
  ],
  [
    'brackets do not nest',
    { 1: `let { orderId } = ${limit(1)}; ({ orderId } = ${buy('parent: orderId')}); ${buy('parent: orderId')}` },
    {},
    ['01-01 rejected'],
  ],
] as const)('%s', async ([, steps, options, outcomes]) => {
  expect((await runOnBars(onBars(steps), options)).outcomes).toEqual(outcomes);
});

test.for([
  ['market', buy(), '', '01-03 1@30'],
  ['limit', limit(100), '', '01-03 1@30'],
  ['close', buy("orderType: 'close'"), '', '01-02 1@21'],
  ['market, under coo,', buy(), 'coo=true', '01-03 1@30'],
  ['market, under coc,', buy(), 'coc=true', '01-02 1@11'],
])('a %s order from a callback at midday gets no older price but by a cheat', async ([, order, broker, outcome]) => {
  const body = onBars({ 1: 'this.requestCallbackAfter(12 * 3600_000)' }, `onCallback() { ${order}; }`);
  expect((await runOnBars(body, { broker })).outcomes).toEqual([outcome]);
});

test("an order from onStart, when the clock stands at the first bar's end, waits for the second", async () => {
  expect((await runOnBars(onBars({}, `onStart() { ${buy()}; }`))).outcomes).toEqual(['01-02 1@20']);
});

test('with both cheats, an order from nextOpen gets the open', async () => {
  const body = onBars({}, `nextOpen() { if (this.x.length === 2) ${buy()}; }`);
  expect((await runOnBars(body, { broker: 'coc=true,coo=true' })).outcomes).toEqual(['01-03 1@30']);
});

test.for([
  ['x.commission=0.5', 'no bars came for x, whose own scheme went unused'],
  ['X.commType=fixed', 'add stockLike=true'],
])('%s, which hardly does what was meant, is pointed out', async ([broker, note]) => {
  const run = await runOnBars(onBars({ 1: buy() }), { broker });
  expect(run.stderr + run.summary()).toContain(note);
});

test('a rejection gives the amounts, and is counted', async () => {
  const run = await runOnBars(onBars({ 1: buy('quantity: 1000') }), { broker: 'commission=0.01' });
  expect(run.messages('executionReport')[0].reason).toBe('not enough cash: 11,110.00 is needed and 10,000.00 is held');
  expect(run.summary()).toContain('1 rejection');
});

test('fills of 3, 3 and 4 give positions of 3, 6 and 10, then nothing', async () => {
  const bars = barFile(...[9, 3, 3, 9, 9].map((volume, day) => `2024-01-0${day + 1} 10 10 10 10 ${volume}`));
  const report = `onExecutionReport({ lastQuantity }) { if (lastQuantity) show(this.account.position('X').quantity); }`;
  const run = await runOnBars(onBars({ 1: buy('quantity: 10') }, report), { bars, broker: 'filler=fixedSize' });
  expect(run.shown).toEqual([3, 6, 10]);
});

test('0.5 bought, and 0.4 and 0.1 sold, is flat', async () => {
  const sell = (quantity: number) => `this.sell({ symbol: 'X', quantity: ${quantity} })`;
  const steps = { 1: buy('quantity: 0.5'), 2: sell(0.4), 3: sell(0.1), 5: `show(this.account.position('X'))` };
  expect((await runOnBars(onBars(steps))).shown).toEqual([{ quantity: 0, averagePrice: 0 }]);
});

test('trade ids keep overlapping round trips apart', async () => {
  const sell = (id: number) => `this.sell({ symbol: 'X', quantity: 1, tradeId: ${id} })`;
  const trips = `onRoundTrip({ status, tradeId, grossPnl }) { if (status === 'closed') show([tradeId, grossPnl]); }`;
  const run = await runOnBars(onBars({ 1: buy('tradeId: 1'), 2: buy('tradeId: 2'), 3: sell(2), 4: sell(1) }, trips));
  expect(run.shown).toEqual([
    [2, 10],
    [1, 30],
  ]);
});

test.for([
  ['commission=0,margin=1,mult=10,autoMargin=2', [10_070, 10_110]],
  ['mult=10', [9980, 10_110]],
] as const)('with %s, the value is the cash that a sale at the close would leave', async ([broker, account]) => {
  const steps = { 1: buy(), 3: 'show([this.account.cash, this.account.value])' };
  expect((await runOnBars(onBars(steps), { broker })).shown).toEqual([account]);
});

test("an order is tried only on its own symbol's bars, and the summary names a symbol that had none", async () => {
  const more = started('mdata:bars:other', 'file=y.csv,symbol=Y');
  const files = { 'y.csv': barFile('2024-01-01 100', '2024-01-04 200') };
  const steps = { 1: `${limit(500, "symbol: 'Y'")}; ${buy("symbol: 'Z'")}` };
  const run = await runOnBars(onBars(steps, `y = this.requestBars('Y', 'other');`), { more, files });
  expect(run.outcomes).toEqual(['01-04 1@200']);
  expect(run.summary()).toContain('no bars came for Z');
});

test('of two feeds with one symbol, orders fill on the one whose bars come first', async () => {
  const more = started('mdata:bars:days', 'file=days.csv,symbol=X');
  const body = onBars({ 2: limit(5) }, `days = this.requestBars('X', 'days'); prenext() { this.next(); }`);
  const run = await runOnBars(body, { bars: HOURS, more, files: { 'days.csv': dailyBars(3, 3) } });
  expect([run.code, run.outcomes]).toEqual([0, []]);
});

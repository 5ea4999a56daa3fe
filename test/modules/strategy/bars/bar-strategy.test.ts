import { expect, test } from 'vitest';
import { runAgent, startAgent } from '../../../support/agent.ts';
import { barFile, dailyBars, onBars, runOnBars } from '../../../support/bars.ts';
import { until } from '../../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../../support/commands.ts';

test('handlers come in their order, and from the reports on they see the new bar', async () => {
  const names = 'prenextOpen nextStartOpen nextOpen onBar onCashValue onFund prenext nextStart next'.split(' ');
  const body = `x = this.requestBars('X'); average = tw.sma(this.x.close, 2);
    say(name) { show(name + ' ' + this.x.length); }
    onStart() { this.addTimer({ when: '10:00', data: 'timer' }); this.addTimer({ when: '10:00', cheat: true, data: 'cheat' }); }
    onTimer({ data }) { this.say(data); if (data === 'timer' && this.x.length === 1) this.buy({ symbol: 'X' }); }
    onExecutionReport({ status }) { this.say(status); }
    onRoundTrip() { this.say('trip'); }
    onDataStatus(_, status) { this.say(status); }
    ${names.map((name) => `${name}() { this.say('${name}'); }`).join(' ')}`;
  const { shown } = await runOnBars(body, { bars: dailyBars(10, 20, 30, 40), broker: 'coo=true' });
  const usual = (bar: number, last: string) =>
    ['onBar', 'onCashValue', 'onFund', 'timer', last].map((name) => `${name} ${bar}`);
  expect(shown).toEqual(
    [
      ['cheat 0', 'prenextOpen 0', 'historical 1', usual(1, 'prenext')],
      ['cheat 1', 'prenextOpen 1', 'new 2', 'filled 2', 'trip 2', usual(2, 'nextStart')],
      ['cheat 2', 'nextStartOpen 2', usual(3, 'next')],
      ['cheat 3', 'nextOpen 3', usual(4, 'next'), 'ended 4'],
    ].flat(2),
  );
});

test('nextOpen is shown the open and nothing later, and sizes by it', async () => {
  const open = `average = tw.sma(this.x.close, 1); nextOpen() { const { x } = this; if (x.length > 1) return;
    show([x.open, x.high, x.low, x.close, x.volume, this.average].map((line) => line.get(0)));
    show([x.close.get(1), this.book('X').lastPrice]);
    this.orderTargetValue({ symbol: 'X', target: 100 }); }`;
  const run = await runOnBars(onBars({ 2: `show([x.close.get(0), this.book('X').lastPrice])` }, open), {
    broker: 'coo=true',
  });
  expect(run.shown).toEqual([
    [20, 20, 20, 20, 0, 11],
    [11, 20],
    [21, 21],
  ]);
  expect(run.outcomes).toEqual(['01-02 5@20']);
  expect((await runOnBars(onBars({}, open))).shown).toEqual([]);
});

test('next runs once for each time, over symbols, periods and feeds', async () => {
  const more = started('mdata:bars:other', 'file=y.csv,symbol=X');
  const body = `all = [this.requestBars('X', 'feed'), this.requestBars('X', 'feed', { period: '1w' }), this.requestBars('X', 'other')];
    onStart() { this.requestMarketData('X', 'feed'); }
    prenext() { this.next(); }
    next() { show(this.all.map(({ close }) => close.get(0)).join()); }`;
  const bars = barFile('2024-01-05 10', '2024-01-07 20', '2024-01-08 30');
  const { shown } = await runOnBars(body, {
    bars,
    more,
    files: { 'y.csv': barFile('2024-01-06 100', '2024-01-07 200') },
  });
  expect(shown).toEqual(['11,NaN,NaN', '11,NaN,101', '21,21,201', '31,21,201']);
});

test('bars and indicators that are asked for again on each bar are the same ones', async () => {
  const body = `onStart() { this.requestBars('X'); }
    next() { show(tw.sma(this.requestBars('X').close, 2).get(0)); }`;
  expect((await runOnBars(body)).shown).toEqual([null, 16, 26, 36, 46]);
});

test.for([
  [`onStart() { this.requestBars('Y'); }`, 'it.ts:4: ', 'has no data for Y'],
  [`onStart() { this.requestBars('X', 'feed', { peroid: '1w' }); }`, 'it.ts:4: ', 'period'],
  [`onStart() { this.requestBars('X', 'feed', '1w'); }`, 'it.ts:4: ', 'as an object'],
  [`onStart() { this.addTimer({ when: '9h30' }); }`, 'it.ts:4: ', 'not a time of day'],
  [`onStart() { this.addTimer({ when: '09:30', weekdays: [0] }); }`, 'it.ts:4: ', 'from 1 to 7'],
  [onBars({ 2: '\nx.close.get(-1)' }), 'it.ts:5: ', 'a future bar'],
  [
    onBars({}, `own = tw.indicator(this.x.close, () => {\nthrow new Error('no'); });`),
    'it.ts:5: ',
    'no (in an indicator)',
  ],
  [
    onBars({ 1: `this.setSizer(() => NaN); this.buy({ symbol: 'X' })` }),
    'it.ts:4: ',
    'a sizer has to return 0 or more',
  ],
  [`async next() {}`, 'it.ts:4: ', 'next is async'],
])('a mistake names its line: %s', async ([body, place, cause]) => {
  const { code, stderr } = await runOnBars(body);
  expect([code, stderr, stderr]).toEqual([1, expect.stringContaining(place), expect.stringContaining(cause)]);
});

test('a strategy that never got to next is told why', async () => {
  const { stderr } = await runOnBars(onBars({}, 'slow = tw.sma(this.x.close, 200);'));
  expect(stderr).toContain('next() never ran: sma had no value after 5 bars');
  const ticks = started('mdata:bogus:feed', 'seed=1,events=50') + startedStrategy();
  const files = { 'it.ts': strategyFile(onBars({}), 'BarStrategy') };
  expect((await runAgent(ticks, { files })).stderr).toContain('on a feed of trades, give a period');
});

test("one's own sizer sees the account, and 0 sends nothing", async () => {
  const sizer = `onStart() { this.setSizer((input) => (show(input), input.side === 'buy' ? 3 : 0)); }`;
  const run = await runOnBars(onBars({ 1: `this.buy({ symbol: 'X' })`, 2: `show(this.sell({ symbol: 'X' }))` }, sizer));
  expect(run.shown.slice(1)).toEqual([
    { symbol: 'X', side: 'sell', price: 21, position: 3, cash: 9940, value: 10_003 },
    null,
  ]);
  expect(run.outcomes).toEqual(['01-02 3@20']);
});

test('a signal waits for a closing order that is still working', async () => {
  const body = `x = this.requestBars('X'); onStart() { this.setSizer(tw.fixedSizer(2));
    this.addSignal('long', tw.indicator(this.x.open, (open) => (open < 25 ? 1 : -1))); }`;
  const options = {
    base: 'SignalStrategy',
    broker: 'filler=fixedSize,fillerSize=1',
    bars: dailyBars(10, 20, 30, 40, 50, 60),
  };
  expect((await runOnBars(body, options)).outcomes).toEqual(['01-02 1@20', '01-03 1@30', '01-04 -1@40', '01-05 -1@50']);
});

test.for([
  [`{ when: '12:00', weekdays: [5, 2] }`, dailyBars(1, 2, 3, 4, 5, 6), ['02T12:00', '05T12:00']],
  [
    `{ when: '12:00', monthdays: [4, 2], zone: 'Asia/Tokyo' }`,
    barFile('2024-01-02T02:00 5', '2024-01-02T03:00 5'),
    ['02T03:00'],
  ],
  [`{ when: 'sessionEnd' }`, barFile('2024-01-01T23:00 5', '2024-01-02T00:00 5', '2024-01-02T01:00 5'), ['01T23:59']],
  [`{ when: '12:00', data: 'once' }`, dailyBars(1, 2, 3), ['01T12:00']],
] as const)('the timer %s', async ([spec, bars, times]) => {
  const timer = `timer = this.addTimer(${spec});
    onTimer(timer, when) { show(new Date(when).toISOString().slice(8, 16)); if (timer.data) this.timer.cancel(); }`;
  expect((await runOnBars(onBars({}, timer), { bars })).shown).toEqual(times);
});

test("on a live feed, an order from next fills at the following bar's open", async () => {
  const body = `x = this.requestBars('X', 'feed', { period: '1s' });
    onDataStatus(_, status) { show(status); }
    nextStart() { this.buy({ symbol: 'X' }); }
    onExecutionReport({ lastPrice }) { if (lastPrice) show([this.x.length, lastPrice - this.x.open.get(0)]); }`;
  const commands =
    started('mdata:bogus:feed', 'interval=1') + started('broker:bars:sim') + startedStrategy('it', { orders: 'true' });
  const agent = startAgent(commands, { files: { 'it.ts': strategyFile(body, 'BarStrategy') } });
  await until(() => agent.shown.length === 2);
  expect(agent.shown).toEqual(['live', [2, 0]]);
});

test.for([
  [`x = this.requestBars('X'); nextOpen() {}`, '', "nextOpen() never ran: it needs the broker's option coo=true"],
  [`x = this.requestBars('X', 'feed', { period: '2d' }); nextOpen() {}`, 'coo=true', 'matches on shorter bars'],
  [`onStart() { this.requestMarketData('X', 'feed'); }`, '', 'next() never ran: it asked for no bars'],
])('a handler that never ran is explained (%#)', async ([body, broker, warning]) => {
  expect((await runOnBars(body, { broker })).stderr).toContain(warning);
});

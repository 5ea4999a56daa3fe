import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MemoryJournal } from '../../../../platform/journal/journal.ts';
import { runAgent, startAgent } from '../../../support/agent.ts';
import { barSetUp, dailyBars, onBars, runOnBars } from '../../../support/bars.ts';
import { until } from '../../../support/cli.ts';

const IN_AND_OUT = onBars({
  1: `this.buy({ symbol: 'X', quantity: 5 })`,
  3: `this.close({ symbol: 'X' })`,
  5: 'show(this.account.cash)',
});

test("a user's scheme sets commission, margin and interest, for all symbols or for one", async () => {
  const files = {
    'costs.ts': `export const commission = ({ side, quantity }) => (side === 'sell' ? 7 : quantity);
      export const margin = ({ price }) => price / 2;
      export const interest = ({ days, quantity }) => days * quantity * 0.1;`,
  };
  for (const broker of ['scheme=costs.ts', 'commission=0.5,X.scheme=costs.ts']) {
    const run = await runOnBars(IN_AND_OUT, { files, broker });
    expect(run.code, run.stderr).toBe(0);
    const fills = run.messages('executionReport').filter(({ lastQuantity }) => lastQuantity > 0);
    expect(fills.map(({ commission }) => commission)).toEqual([5, 7]);
    expect([fills[0].cash, run.shown[0]]).toEqual([10_000 - 50 - 5, 10_000 + 100 - 12 - 1]);
  }
});

test("a user's filler sees the order and the bar", async () => {
  const files = {
    'fill.js': `export const filler = ({ order, bar }) => (order.side === 'buy' ? bar.open / 10 : 1e9);`,
  };
  const run = await runOnBars(IN_AND_OUT, { files, broker: 'filler=fill.js' });
  expect(run.outcomes).toEqual(['01-02 2@20', '01-03 3@30', '01-04 -5@40']);
});

test.for([
  ['scheme=own.ts', `\nexport function commission() {\n throw new Error('no'); }`, 'own.ts:3: no (in commission)'],
  ['scheme=own.ts', `\nexport function commission() { return 'free'; }`, 'own.ts:2: commission cannot be free'],
  ['filler=own.ts', `export const filler = () => -1;`, 'own.ts:1: filler cannot be -1'],
  ['scheme=own.ts', `export const comission = () => 1;`, 'has to export a function named commission or'],
  ['filler=fixdSize', '', 'fixedSize'],
  ['fillerSize=3', '', 'fillerSize needs filler=fixedSize'],
  ['sessionEnd=25:00', '', 'not a time of day'],
  ['orderHistory=own.ts', 'when,size,price\n2024-01-02,1,5\n2024-01-01,1,5', 'own.ts:3: the rows have to be in order'],
  ['orderHistory=own.ts', '2024-01-02,one,5', 'own.ts:1: "one" is not a number'],
  ['orderHistory=own.ts', '2024-02-30,1,5\n2024-03-01,1,5', 'own.ts:1: "2024-02-30" is not a date'],
  ['orderHistory=own.ts', 'when,price,many\n2024-01-02,5,1', 'own.ts:1: this header does not tell'],
  ['orderHistory=own.ts', 'when,side,qty,price\n2024-01-02,hold,1,5', 'own.ts:2: the side "hold"'],
  ['orderHistory=own.ts', '02/01/2024,1,5', 'own.ts:1: "02/01/2024" may begin with its day'],
  ['fundHistory=own.ts', '<html>Not found</html>', 'it has no rows'],
  ['fundHistory=own.ts', '2024-01-02,0,5', 'both above 0'],
])('%s fails the run with its cause (%#)', async ([broker, content, cause]) => {
  const run = await runOnBars(IN_AND_OUT, { broker, files: { 'own.ts': content } });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test('a broker that fails cancels what works', async () => {
  const files = { 'own.ts': `export const filler = () => NaN;` };
  expect((await runOnBars(IN_AND_OUT, { broker: 'filler=own.ts', files })).outcomes).toEqual(['01-02 canceled']);
});

test.for([
  'Date,Size,Price\n2024-01-01,2,10.5\n2024-01-03T12:00:00,-2,31\n2024-01-04,900,40,X\n2024-02-01,1,1\n',
  '\uFEFF"2024-01-01";"2";"10,5"\r\n\r\n2024-01-03 14:00+02:00;-2;31\r\n2024-01-04;900;40;X\r\n2024-02-01;1;1',
  'Trades\nSymbol,Price,Side,Qty,Date,Time\nX,$10.50,Buy,2,1/1/2024,9:30 AM\nX,$31,SELL,2,1/3/2024,2:00 PM\nX,40,Buy,900,1/4/2024,9:30 AM\nX,1,Buy,"1,000",1/31/2024,9:30 AM',
  'Datum;Kurs;Stück\n01.01.2024;10,50;2\n03.01.2024;31;−2\n04.01.2024;40;900\n01.02.2024;1.000,00;1\n',
])('past orders are booked on their bars, at their prices (%#)', async (history) => {
  const run = await runOnBars(onBars({}, 'onRoundTrip({ netPnl }) { show(netPnl); }'), {
    broker: 'orderHistory=past.csv,commission=0.1',
    files: { 'past.csv': history },
  });
  expect(run.outcomes).toEqual(['01-01 2@10.5', '01-03 -2@31', '01-04 rejected']);
  expect(run.shown).toEqual([-2.1, 32.7]);
  expect(run.summary()).toContain('no bar reached 1 row of the order history');
});

test("a fund's history stands in for the account's values", async () => {
  const files = { 'fund.csv': '2024-01-01,100,5000\n2024-01-02,101,5050\n2024-01-04,99,9900\n' };
  const body = onBars({ 5: 'show(this.account.figures())' }, 'onFund(...values) { show(values); }');
  const { shown } = await runOnBars(body, { broker: 'fundHistory=fund.csv,fundMode=true', files });
  expect(shown.slice(0, 4)).toEqual([
    [5000, 5000, 100, 50],
    [5050, 5050, 101, 50],
    [5050, 5050, 101, 50],
    [9900, 9900, 99, 100],
  ]);
  expect(shown.at(-1)).toMatchObject({ totalReturn: -0.01, profit: -50 });
});

test("a run that is stopped and resumed without the users' files ends as one that was not", async () => {
  const bars = dailyBars(...Array.from({ length: 300 }, (_, day) => 50 + ((day * day) % 17)));
  const files = { 'own.ts': 'export const commission = ({ quantity }) => quantity;', 'past.csv': '2024-08-01,3,50' };
  const body = `x = this.requestBars('X'); cross = tw.crossOver(this.x.close, tw.ema(this.x.close, 5));
    timer = this.addTimer({ when: '12:00', weekdays: [3] });
    onTimer() { this.account.addCash(5); }
    next() { if (this.cross.get(0)) this.orderTargetPercent({ symbol: 'X', target: this.cross.get(0) / 2 }); }`;
  const [commands, options] = barSetUp(body, {
    bars,
    files,
    broker: 'scheme=own.ts,orderHistory=past.csv,interest=0.1',
  });
  const calm = await runAgent(commands, options);

  const journal = new MemoryJournal();
  const first = startAgent(commands, { ...options, journal, speed: 86_400_000 / 20 });
  await until(() => first.messages('order').length >= 3);
  await first.stop();
  for (const name of Object.keys(files)) rmSync(first.folder.at(name));
  const second = await runAgent(commands, { folder: first.folder, journal });
  expect([second.code, second.messages('order').length > 0]).toEqual([0, true]);
  expect(first.stdout + second.stdout).toBe(calm.stdout);
  expect(second.summary()).toBe(calm.summary());
});

import { expect, test } from 'vitest';
import { MAX_PLOTS } from '../../../platform/report/plots.ts';
import { Recorder } from '../../../platform/report/recorder.ts';
import { type AgentOptions, runAgent, startAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { barCommands, barFiles, CLOSES, decode, endOfDay, rowsOf } from './support.ts';

async function record(commands: string, options: AgentOptions) {
  const agent = startAgent(commands, options);
  const recorder = new Recorder(agent.service);
  await agent.exited;
  const data = recorder.finish([]);
  const figures = Object.fromEntries(data.accounts[0]?.figures.map(({ label, text }) => [label, text]) ?? []);
  return { ...data, agent, figures, said: data.notices.map(({ text }) => text).join('\n') };
}

const onTrades = (body: string) => ({
  files: {
    'it.ts': strategyFile(`n = 0; onStart() { this.requestMarketData('A', 'feed'); } onTrade(trade) { ${body} }`),
  },
});
const bogus = (events: number) => started('mdata:bogus:feed', `seed=1,events=${events}`);

test('a back-test gives its curves, marks, figures and lists', async () => {
  const report = await record(barCommands(), { files: barFiles });
  const [account] = report.accounts;
  expect(decode(account.value)).toEqual({
    times: CLOSES.map((_, day) => endOfDay(day)),
    values: [1000, 1000, 1100, 950, 1050, 1050],
  });
  expect(Math.min(...decode(account.drawdown).values)).toBeCloseTo((100 * -150) / 1100, 8);
  expect(decode(account.cash).values).toEqual([1000, 500, 1050]);
  expect(report.figures).toMatchObject({ Value: '1,050.00', Return: '5.00%', 'Max drawdown': '13.64%', Fills: '2' });

  const [{ price, holdings }] = report.symbols;
  expect(decode(price).values).toEqual(CLOSES);
  expect([holdings[0].buys, holdings[0].sells, holdings[0].position].map(decode)).toEqual([
    { times: [endOfDay(1)], values: [100] },
    { times: [endOfDay(5)], values: [110] },
    { times: [endOfDay(1), endOfDay(5)], values: [5, 0] },
  ]);
  expect(report.plots.map(({ name, symbol, points }) => [name, symbol, decode(points).values])).toEqual([
    ['half', 'X', CLOSES.map((close) => close / 2)],
    ['day of X', undefined, [0, 1, 2, 3, 4, 5]],
  ]);
  expect(rowsOf(report, 'Round trips')).toMatchObject([{ Side: 'long', Quantity: 5, Entry: 100, Net: 50 }]);
  expect(rowsOf(report, 'Rejections')).toMatchObject([{ Quantity: 1000, Reason: expect.stringContaining('cash') }]);
  expect(rowsOf(report, 'Log')).toMatchObject([{ Level: 'info', From: 'it', Message: 'sold X' }]);
  expect(rowsOf(report, 'Commands').map(({ Command }) => Command)).toEqual(barCommands().trim().split('\n'));
  expect(report.said).toBe('');
});

test('a dry run shows the orders that it would have sent, and says that nothing traded', async () => {
  const report = await record(barCommands({ orders: '' }), { files: barFiles });
  expect(report.said).toMatch(/Dry run: 3 orders.*\nNo trades/);
  expect(rowsOf(report, 'Orders it would have sent').map(({ Side, Limit }) => [Side, Limit])).toEqual([
    ['buy', null],
    ['buy', 95],
    ['sell', null],
  ]);
  const { buys, sells } = report.symbols[0].unsent!;
  expect([decode(buys).values, decode(sells).values]).toEqual([[100, 95], [110]]);
});

test('money that is taken out is no drawdown', async () => {
  const files = {
    ...barFiles,
    'it.ts': barFiles['it.ts'].replace('onBar({ symbol, close }) {', '$& this.account.addCash(-50);'),
  };
  const report = await record(barCommands(), { files });
  const deepest = -Math.min(...decode(report.accounts[0].drawdown).values);
  expect(`${deepest.toFixed(2)}%`).toBe(report.figures['Max drawdown']);
  expect(decode(report.accounts[0].value).values.at(-1)).toBeLessThan(900);
});

test('behind a gate nothing is counted twice, and recording changes no message', async () => {
  const commands =
    bogus(3000) +
    started('broker:book:sim') +
    started('risk:limits:gate', 'broker=sim,maxOrderQuantity=100') +
    startedStrategy('it', { orders: 'gate' });
  const options = onTrades(
    "this.plot('n', this.n); this[this.n % 4 < 2 ? 'buy' : 'sell']({ symbol: 'A', quantity: 40 * (++this.n % 3 + 1) });",
  );
  const report = await record(commands, options);
  const reports = report.agent.messages('executionReport');
  const counts = [
    reports.filter(({ lastQuantity }) => lastQuantity > 0),
    reports.filter(({ status }) => status === 'rejected'),
  ];
  expect(counts[1].length).toBeGreaterThan(0);
  expect(['Fills', 'Rejections'].map((title) => rowsOf(report, title).length)).toEqual(
    counts.map(({ length }) => length),
  );
  expect(report.accounts.map(({ name, drawdownUnit }) => [name, drawdownUnit])).toEqual([['it at sim', 'money']]);
  const deepest = -Math.min(...decode(report.accounts[0].drawdown).values);
  expect(deepest.toFixed(2)).toBe(report.figures['Max drawdown'].replace(',', ''));
  expect(report.agent.stdout).toBe((await runAgent(commands, options)).stdout);
});

test('a feed with no trades is charted by its mid price', async () => {
  const quotes = ['BID,1000,A,,X,10,5', 'ASK,2000,A,,X,11,5', 'BID,3000,A,,X,10.5,5'].join('\n');
  const files = { ...onTrades('').files, 'quotes.csv': quotes };
  const { symbols } = await record(started('mdata:csv:feed', 'file=quotes.csv') + startedStrategy(), { files });
  expect([symbols[0].priceKind, decode(symbols[0].price).values.at(-1)]).toEqual(['mid', 10.75]);
});

test('a failure, too many series and made-up messages are told, and break nothing', async () => {
  const options = onTrades(`this.plot('series ' + this.n, 1);
    this.send({ type: 'plot', name: {} }); this.send({ type: 'log', message: { toString: 1 }, source: 7 });
    if (this.n++ > ${MAX_PLOTS}) throw new Error('enough');`);
  const report = await record(bogus(20_000) + startedStrategy('it', { output: '' }), options);
  expect(report.plots).toHaveLength(MAX_PLOTS);
  expect(report.said).toMatch(/Only the first 250 series.*\n.*it failed: .*enough/);
});

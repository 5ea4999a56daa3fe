import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runAgent } from '../../../support/agent.ts';
import { runCli } from '../../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../../support/commands.ts';
import { ROOT, tempFolder } from '../../../support/folder.ts';

const FILE = 'X_2024-03-04_message.csv';
const MESSAGES = [
  '1,1,1,100,1000000,1',
  '1,1,2,100,1020000,-1',
  '2,4,1,10,1000000,1',
  '3,4,2,4,1020000,-1',
  '4,4,1,10,1000000,1',
];

/** Runs a strategy whose `onTrade` takes the next of these steps at each of the feed's three trades. */
function inSimulator(steps: string[], more = '') {
  const body = `step = 0;
  onStart() { this.requestMarketData('X'); }
  onTrade() { [${steps.map((step) => `() => { ${step} }`).join(',')}][this.step++]?.(); }
  ${more}`;
  const commands =
    started('mdata:lobster:feed', `file=${FILE}`) +
    started('broker:book:sim', 'cash=5000') +
    startedStrategy('it', { orders: 'true' });
  return runAgent(commands, { files: { [FILE]: `${MESSAGES.join('\n')}\n`, 'it.ts': strategyFile(body) } });
}

test("a strategy reads PXS's figures, and the summary shows its account", async () => {
  const run = await inSimulator([
    `this.took = this.buy({ symbol: 'X', quantity: 30 }); this.rests = this.buy({ symbol: 'X', quantity: 5, orderType: 'limit', price: 100 });`,
    `show([this.book('X').volume('sell'), this.simulatedBook('X').volume('sell'), this.sizeAhead(this.rests.orderId), this.matchedVolume('X')]);
     show(this.getExecutionReports(this.took.orderId).map(({ status }) => status));
     show([this.getPositionAsOf(this.now() - 1500, 'X'), this.getPositionAsOf(this.now(), 'X'), this.account.value, this.getBrokers()]);
     show(this.cancelAllOrders()); this.orderTargetSize({ symbol: 'X', target: 20 });`,
    `show(this.workingOrders()); this.close({ symbol: 'X', quantity: 5 });`,
  ]);
  expect(run.shown).toEqual([
    [96, 66, 90, 30],
    ['new', 'filled'],
    [0, 30, 5000, [{ urn: 'metc:broker:book:sim', name: 'sim', loggedOn: true }]],
    1,
    [],
  ]);
  expect(run.summary()).toMatch(
    /account it: 4 orders, 3 fills, 0 rejections\n +position 15 X; cash 3,440.00; value 4,940.00/,
  );
});

test("a bracket's stop shows the quantity that its target has left it", async () => {
  const run = await inSimulator(
    [
      `this.buyBracket({ symbol: 'X', quantity: 10, stopLoss: 100, takeProfit: 101 });`,
      `show(this.workingOrders().map(({ orderType, leavesQuantity }) => [orderType, leavesQuantity]));`,
    ],
    `onStop() { show(this.account.position('X').quantity); }`,
  );
  expect(run.shown).toEqual([
    [
      ['stop', 6],
      ['limit', 6],
    ],
    0,
  ]);
});

test('a strategy that throws has its resting orders cancelled', async () => {
  const run = await inSimulator([
    `this.buy({ symbol: 'X', quantity: 5, orderType: 'limit', price: 100.5 });`,
    `throw new Error('oh');`,
  ]);
  expect([run.code, run.messages('executionReport').map(({ status }) => status)]).toEqual([1, ['new', 'canceled']]);
});

test('a contest replays from its journal with the same fills and accounts', async () => {
  const journal = tempFolder().at('journal');
  const run = await runCli(['run', join(ROOT, 'commands/sobi-contest.txt'), '--journal', journal]);
  const replay = await runCli(['replay', journal]);
  const accounts = ({ stderr }) => stderr.match(/account \w+: .*\n.*/g);
  expect(accounts(run)).toEqual([
    expect.stringMatching(/near: .* [1-9]\d* fills/),
    expect.stringMatching(/deep: .* [1-9]\d* fills/),
  ]);
  expect([replay.code, accounts(replay)]).toEqual([0, accounts(run)]);
});

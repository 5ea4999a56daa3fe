import { chmodSync, renameSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const FILES = {
  'run.txt': started('mdata:bogus:feed', 'interval=2') + started('broker:book:sim') + startedStrategy(),
  'size.ts': 'export const SIZE = 1;',
  'it.ts': `import { SIZE } from './size.ts';\n${strategyFile(`state = { orders: 0 };
    onStart() { this.requestMarketData('A', 'feed'); }
    onTrade() { show([++this.state.orders, SIZE]); this.buy({ symbol: 'A', quantity: SIZE, orderType: 'limit', price: 0.01 }); }`)}`,
};

async function start(...flags: string[]) {
  const folder = tempFolder(FILES);
  const options = { cwd: folder.path, env: { TICKWIRE_RUNTIME_DIR: folder.at('sockets') } };
  const launch = () => startCli(['run', 'run.txt', '--json', '--name', 'desk', ...flags], options);
  const agent = launch();
  await agent.waitFor(() => agent.shown.length > 0);
  return { folder, agent, launch, cli: (...args: string[]) => runCli(args, options) };
}

test('send gives answers and errors, and neither ends the agent', async () => {
  const { agent, cli, folder } = await start();
  const [list, typo, stranger] = await Promise.all([
    cli('send', 'listModules'),
    cli('send', 'stopModule;ti', '--to', 'desk'),
    cli('send', 'listModules', '--to', 'dusk'),
  ]);
  expect([list.code, list.stdout]).toEqual([0, expect.stringMatching(/strategy:system:it +running/)]);
  expect([typo.code, typo.stderr]).toEqual([1, expect.stringContaining('ti')]);
  expect([stranger.code, stranger.stderr]).toEqual([1, expect.stringMatching(/no agent dusk.*desk/)]);
  expect(await agent.kill('SIGTERM')).toBe(0);
  expect(statSync(folder.at('sockets')).mode & 0o777).toBe(0o700);
  chmodSync(folder.at('sockets'), 0o755);
  expect((await cli('send', 'listModules')).stderr).toContain('closed to others');
});

test('a name is taken while its agent lives, and free once that is killed', async () => {
  const { agent, launch, cli } = await start();
  const twin = launch();
  expect([await twin.exited, twin.stderr]).toEqual([1, expect.stringContaining('desk is running')]);
  await agent.kill();
  const next = launch();
  await next.waitFor(() => next.shown.length > 0);
  expect((await cli('send', 'listModules', '--to', 'desk')).code).toBe(0);
});

test('--watch swaps on an edit of an import, outlasts a broken one, and all of it replays', async () => {
  const { agent, cli, folder } = await start('--watch', '--journal', 'j');
  const ordersOf = (size: number) => agent.waitFor(() => agent.shown.at(-1)[1] === size);
  folder.write('size.ts', 'export const SIZE = 2;');
  await ordersOf(2);
  folder.write('size.ts', '\nexport const SIZE = ;');
  await agent.waitFor(() => /old code goes on: size\.ts:2/.test(agent.stderr));
  renameSync(folder.write('size.tmp', 'export const SIZE = 3;'), folder.at('size.ts'));
  await ordersOf(3);
  expect(await agent.kill('SIGTERM')).toBe(0);
  expect(agent.shown.map(([count]) => count)).toEqual(agent.shown.map((_, index) => index + 1));
  const replay = await cli('replay', 'j');
  expect([replay.code, replay.shown]).toEqual([0, agent.shown]);
});

test('routeOrders promotes a dry run and back, and working orders stay with their broker', async () => {
  const { agent, cli } = await start('--journal', 'j');
  const accepted = () =>
    agent
      .messages('executionReport')
      .filter(({ status }) => status === 'new')
      .map(({ orderId }) => orderId);
  expect(accepted()).toEqual([]);
  await cli('send', 'routeOrders;it;sim');
  await agent.waitFor(() => accepted().length > 0);
  await cli('send', 'routeOrders;it;false');
  const ordersThen = agent.messages('order').length;
  await agent.waitFor(() => agent.messages('order').length > ordersThen + 3);
  expect(accepted()).not.toContain(agent.messages('order').at(-1).orderId);
  await cli('send', 'stopModule;it;cancelOrders');
  expect(await agent.kill('SIGTERM')).toBe(0);
  const canceled = agent.messages('executionReport').filter(({ status }) => status === 'canceled');
  expect(canceled.map(({ orderId }) => orderId)).toEqual(accepted());
  expect((await cli('replay', 'j')).code).toBe(0);
});

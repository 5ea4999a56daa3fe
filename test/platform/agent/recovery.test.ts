import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const RECORDED = started('mdata:bogus:feed', 'seed=${SEED:-1},events=3000') + startedStrategy();
const LIVE = started('mdata:bogus:feed', 'interval=1') + startedStrategy();
const buyer = (quantity: string) =>
  strategyFile(`#count = 0;
    onStart() { this.requestMarketData('A', 'feed'); }
    onTrade() { this.buy({ symbol: 'A', quantity: ${quantity} }); }`);
const setUp = (quantity = '++this.#count') => ({
  folder: tempFolder({ 'it.ts': buyer(quantity) }),
  journal: new MemoryJournal(),
});

/** Runs a live agent until it has ordered, and stops it as a signal does. */
async function runAWhile(options: ReturnType<typeof setUp>) {
  const agent = startAgent(LIVE, options);
  await until(() => agent.messages('order').length >= 3);
  expect(await agent.stop()).toBe(0);
  return agent;
}

test('a complete run is not run again', async () => {
  const options = setUp();
  const [first, second] = [await runAgent(RECORDED, options), await runAgent(RECORDED, options)];
  expect(first.messages('order').length).toBeGreaterThan(100);
  expect([second.code, second.stdout]).toEqual([0, '']);
  expect(second.stderr).toContain('complete');
  expect(second.summary()).toBe(first.summary());
});

test("a live run goes on with the strategy's own fields, and with the journal's code", async () => {
  const options = setUp();
  const first = await runAWhile(options);
  options.folder.write('it.ts', buyer('999'));
  const second = await runAWhile(options);
  const orders = [...first.messages('order'), ...second.messages('order')];
  expect(orders.map(({ quantity }) => quantity)).toEqual(orders.map((_, index) => index + 1));
  expect(new Set(orders.map(({ orderId }) => orderId)).size).toBe(orders.length);
  expect(second.stderr).toMatch(/it\.ts has changed/);
});

test('a strategy that does not repeat its orders is not let trade, and the journal is left as it is', async () => {
  const options = setUp('1 + Math.floor(Math.random() * 1e9)');
  await runAWhile(options);
  const before = structuredClone(options.journal.records);
  const { code, stdout, stderr } = await runAgent(LIVE, options);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/refusing to trade.*input \d+\n.*journal: .*buy.*\n.*now: .*buy.*\n.*differs in: quantity/);
  expect(options.journal.records).toEqual(before);
});

test.each([
  ['another variable', RECORDED, { SEED: '2' }, 'run.txt:1'],
  ['another option', RECORDED.replace('3000', '3001'), {}, 'run.txt:1'],
  ['one more command', `${RECORDED}listModules\n`, {}, 'it had 4 commands'],
])('a resume with %s is wrong usage', async (_, commands, variables, where) => {
  const options = setUp();
  await runAgent(RECORDED, options);
  const { code, stderr } = await runAgent(commands, { ...options, variables });
  expect(code).toBe(2);
  expect(stderr).toContain('other commands');
  expect(stderr).toContain(where);
});

test('comments and spaces are no other commands, and the files may have gone', async () => {
  const options = setUp();
  await runAgent(RECORDED, options);
  renameSync(options.folder.at('it.ts'), options.folder.at('gone.ts'));
  expect((await runAgent(`# A note\n${RECORDED.replaceAll(';', ' ; ')}`, options)).code).toBe(0);
});

test('a run that failed to start fails again after its file is mended, and says why', async () => {
  const files = { 'it.ts': strategyFile(`onStart() { throw new Error('no'); }`, 'BarStrategy') };
  const options = { folder: tempFolder(files), journal: new MemoryJournal() };
  expect((await runAgent(startedStrategy(), options)).stderr).toMatch(/^error: [^\n]*it\.ts:4: no \(in onStart\)\n$/);
  options.folder.write('it.ts', strategyFile(''));
  const { code, stderr } = await runAgent(startedStrategy(), options);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/it\.ts:4: no.*\n.*use a new journal/)]);
});

test('a callback that fell due during an outage fires once after it', async () => {
  const files = {
    'it.ts': strategyFile(`onStart() { this.requestCallbackAfter(3600_000); } onCallback() { show('due'); }`),
  };
  const options = { folder: tempFolder(files), journal: new MemoryJournal() };
  const first = startAgent(startedStrategy(), options);
  await first.send('listModules');
  await first.stop();
  const { records } = options.journal;
  records.splice(0, records.length, ...records.map((record) => ({ ...record, time: record.time - 7200_000 })));
  expect([first.shown, (await runAgent(startedStrategy(), options)).shown]).toEqual([[], ['due']]);
});

import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { defineProvider, option } from '../../../index.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const CREATED = 'createModule;metc:mdata:bogus;b,events=100\n';
const FEED = started('mdata:bogus:b', 'events=100');

test.each([
  ['createModule;metc:mdata:bogos;b', 'did you mean metc:mdata:bogus?'],
  ['createModule;bogus;b', 'is no URN'],
  ['createModule;metc:mdata:bogus;b,sead=1', 'has no option "sead"; did you mean seed?'],
  ['createModule;metc:mdata:bogus;b,seed=one', 'option seed: "one" is not a number'],
  ['createModule;metc:mdata:bogus;b,events=0', 'must be at least 1'],
  ['createModule;metc:mdata:bogus;b,seed=1,SEED=2', 'given twice'],
  ['createModule;metc:mdata:bogus;seed=1', 'name has to come before'],
  ['createModule;metc:mdata:bogus;a b', 'cannot be a name'],
  ['createModule;metc:mdata:bogus;metc:mdata:lobster:b', 'is not a module of metc:mdata:bogus'],
  ['createModule;metc:mdata:lobster;b', 'needs the option file'],
  ['createModule;metc:mdata:lobster;b,file=nope.csv', 'there is no file nope.csv'],
  [CREATED + CREATED, 'exists already'],
  [`${CREATED}startModule;metc:mdata:bogus:c`, 'did you mean metc:mdata:bogus:b?'],
  [`${CREATED}startModule;metc:mdata:bogus`, 'could be metc:mdata:bogus:single or metc:mdata:bogus:b'],
  [`${CREATED}stopModule;b`, 'is not running; its state is created'],
  [`${CREATED}createDataFlow;metc:mdata:bogus:b;symbols=A`, 'needs a startModule'],
  [`${FEED}startModule;b`, 'is running already'],
  [`${FEED}deleteModule;b`, 'stop it first'],
  [`${FEED}startModule;metc:mdata:bogus:single`, 'an agent has one clock'],
  [`${FEED}createDataFlow;metc:sink:system^b`, 'cannot begin a flow'],
  [`${FEED}createDataFlow;b;symbols=A^b`, 'receives nothing'],
  [`${FEED}cancelDataFlow;7`, 'there is no data flow "7"'],
  ['stopModule;metc:sink:system', 'always runs'],
  ['deleteModule;metc:mdata:bogus:single', 'built in'],
])('%j fails at its last line', async (commands, cause) => {
  const { code, stderr } = await runAgent(commands);
  expect(code).toBe(1);
  expect(stderr).toContain(`error: run.txt:${commands.trim().split('\n').length}: `);
  expect(stderr).toContain(cause);
});

test('a failing command ends the run before any data plays, unless it is told to keep going', async () => {
  const commands = `${FEED}createDataFlow;b;symbols=A\nstartModule;nobody\n`;
  const [strict, lenient] = [await runAgent(commands), await runAgent(commands, { keepGoing: true })];
  expect([strict.code, strict.messages().length, lenient.code]).toEqual([1, 0, 1]);
  expect(lenient.messages().length).toBeGreaterThanOrEqual(100);
});

test('flows have ids and counts, and end with their modules', async () => {
  const agent = startAgent(`${FEED}createDataFlow;metc:::b;symbols=A\ncreateDataFlow;b;symbols=B\ncancelDataFlow;2`, {
    stay: true,
  });
  await expect.poll(async () => (await agent.send('listModules')).text).toMatch(/bogus:b +running +200 played/);
  expect(agent.stderr).toContain('data flow 1\ndata flow 2\n');
  expect((await agent.send('listDataFlows')).text).toMatch(
    new RegExp(`^1 +${agent.messages().length} messages +metc:mdata:bogus:b;symbols=A`),
  );
  expect(new Set(agent.messages().map(({ symbol }) => symbol))).toEqual(new Set(['A']));
  await agent.send('stopModule;b');
  expect((await agent.send('listDataFlows')).text).toBe('no data flows');
  await agent.send('deleteModule;b');
  expect((await agent.send('listModules')).text).not.toContain('bogus:b');
});

test('a shutdown stops strategies first, and sinks last', async () => {
  const seen: string[] = [];
  const spy = defineProvider({
    urn: 'metc:sink:spy',
    description: 'notes what it gets',
    options: { lastWord: option.text() },
    create: ({ lastWord }) => ({ receive: ({ type }) => void seen.push(type), stop: () => void seen.push(lastWord) }),
  });
  const commands =
    startedStrategy('early') + started('sink:spy:s', 'LAST_WORD=stopped') + startedStrategy('it', { output: 's' });
  const file = strategyFile(`onStop() { this.warn('bye'); }`);
  await runAgent(commands, { files: { 'early.ts': file, 'it.ts': file }, moreProviders: [spy] });
  expect(seen).toEqual(['log', 'stopped']);
});

test('an edge that is stopped and started again is on in the end, however slow the journal', async () => {
  const turns: string[] = [];
  const edge = { connect: () => void turns.push('on'), disconnect: () => void turns.push('off') };
  const journal = new MemoryJournal();
  journal.append = () => sleep(20);
  const agent = startAgent(`${started('sink:edge:e')}stopModule;e\nstartModule;e`, {
    moreProviders: [{ urn: 'metc:sink:edge', description: '', create: () => edge }],
    journal,
    stay: true,
  });
  await agent.send('listModules');
  expect(turns).toEqual(['on', 'off', 'on']);
});

test("a strategy's bare name still means it once it has a CEP module of that name", async () => {
  const files = { 'it.ts': strategyFile(`onStart() { this.requestCEPData('select * from trade', 'esper'); }`) };
  const agent = await runAgent(`${startedStrategy()}stopModule;it\nlistModules`, { files });
  expect([agent.code, agent.stderr]).toEqual([0, expect.stringMatching(/strategy:system:it +stopped/)]);
  expect(agent.stderr).toContain('metc:cep:esper:it');
});

import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { MAX_OPEN_SUGGESTIONS, Suggestions } from '../../../platform/trading/suggestions.ts';
import { startAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const SIM = started('broker:book:sim');
const GATED = SIM + started('risk:limits:gate', 'broker=sim,maxOrderQuantity=10');
const files = {
  'it.ts': strategyFile(`onStart() {
    for (const quantity of [5, 50, undefined, -1])
      this.suggestTrade({ symbol: 'X', side: 'buy', quantity, orderType: 'limit', price: 9 }, 0.5, 'looks\\ncheap');
  }`),
};

async function suggesting(modules: string, orders = '', options = {}) {
  const agent = startAgent(modules + startedStrategy('it', { orders }), { files, stay: true, ...options });
  const list = async () => (await agent.send('listSuggestions')).text.split('\n');
  const ids = (await list()).map((line) => line.split(' ')[0]);
  const reports = () => agent.messages('executionReport').map(({ status, reason }) => reason ?? status);
  return Object.assign(agent, { list, ids, reports });
}

test.each(['', 'gate', 'sim'])(
  'with ORDERS "%s", an accepted suggestion goes through the gate, once',
  async (orders) => {
    const agent = await suggesting(GATED, orders);
    const [small, large] = agent.ids;
    expect((await agent.list())[0]).toMatch(/ it +buy 5 X orderType=limit price=9 +score 0.5 +looks\\ncheap$/);
    expect((await agent.send(`acceptSuggestion;${small}`)).text).toMatch(/^sent as \S+ to metc:risk:limits:gate$/);
    expect(await agent.send(`acceptSuggestion;${small}`)).toMatchObject({
      ok: false,
      text: expect.stringContaining('not an open suggestion'),
    });
    await agent.send(`acceptSuggestion;${large};sim`);
    await until(() => agent.reports().length === 2);
    expect(agent.reports()).toEqual(['new', 'maxOrderQuantity is 10, and the order is for 50']);
    expect(agent.stderr.includes('not through metc:risk:limits:gate')).toBe(orders === 'sim');
  },
);

test('a suggestion that cannot be sent says why, and stays open until it is dismissed', async () => {
  const agent = await suggesting(SIM);
  const [good, , unsized, negative] = agent.ids;
  const answer = async (command: string) => (await agent.send(command)).text;
  expect(await answer(`acceptSuggestion;${good}`)).toMatch('name a broker or a gate');
  expect(await answer(`acceptSuggestion;${unsized};sim`)).toMatch('has no quantity');
  expect(await answer(`acceptSuggestion;${negative};sim`)).toMatch('must be a positive number');
  for (const id of agent.ids) expect(await answer(`dismissSuggestion;${id}`)).toBe(`dismissed ${id}`);
  expect([await agent.list(), agent.messages('order')]).toEqual([['no suggestions are open'], []]);
});

test('past the limit, the oldest suggestions go', () => {
  const suggestions = new Suggestions();
  for (let id = 0; id <= MAX_OPEN_SUGGESTIONS; id++) suggestions.add({ suggestionId: `${id}` });
  expect([suggestions.open.length, suggestions.open[0].suggestionId]).toEqual([MAX_OPEN_SUGGESTIONS, '1']);
});

test('a restart finds the kill switch thrown, and the answered suggestions gone', async () => {
  const folder = tempFolder(files);
  const start = async () => {
    const journal = await FileJournal.openToWrite(folder.at('journal'), () => {});
    const agent = await suggesting(GATED, 'gate', { folder, journal });
    return Object.assign(agent, { closed: agent.exited.then(() => journal.close()) });
  };
  const first = await start();
  await first.send(`acceptSuggestion;${first.ids[0]}`);
  expect((await first.send('killSwitch;gate;on')).text).toBe('kill switch on; cancelling 1 order');
  await first.stop();
  await first.closed;

  const second = await start();
  expect(second.ids).toEqual(first.ids.slice(1));
  expect((await second.send('listModules')).text).toContain('kill switch on');
  await second.send(`acceptSuggestion;${second.ids[0]}`);
  await until(() => second.reports().length > 0);
  expect(second.reports()).toEqual(['the kill switch is on (thrown by a command)']);
});

import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { AnswerCache } from '../../../platform/console/answer-cache.ts';
import { runCli } from '../../support/cli.ts';
import { recordsIn } from '../../support/journal.ts';
import { GATE, startDesk, STRATEGY } from './support.ts';

test('every path needs the token, our own Host and no foreign Origin', async () => {
  const desk = await startDesk();
  const { search, port, origin, hostname, searchParams } = desk.address;
  expect([hostname, searchParams.get('token')]).toEqual(['127.0.0.1', expect.stringMatching(/^[0-9a-f]{32}$/)]);
  const stop = JSON.stringify({ action: 'stop', target: STRATEGY });
  for (const [path, body] of [['/'], ['/state'], ['/metrics'], ['/action', stop]]) {
    const statuses = [
      desk.ask(path, {}, body),
      desk.ask(`${path}${search}0`, {}, body),
      desk.ask(path + search, { host: `localhost.example:${port}` }, body),
      desk.ask(path + search, { origin: 'http://127.0.0.1:1' }, body),
      desk.ask(path + search, { origin: 'null' }, body),
    ].map(async (answer) => (await answer).status);
    expect(await Promise.all(statuses), path).toEqual([401, 401, 403, 403, 403]);
  }
  expect((await desk.ask(`/${search}`, { origin })).status).toBe(200);
  expect((await desk.ask(`/${search}`, { host: 'localhost:9' })).status).toBe(200);
  expect((await desk.ask(`/nothing${search}`)).status).toBe(404);

  expect((await desk.ask(`/action${search}`, {}, '{')).status).toBe(400);
  expect((await desk.ask(`/action${search}`, {}, ' '.repeat(5000))).status).toBe(413);
  const refused = [
    ['constructor', STRATEGY],
    ['stop', GATE],
    ['reload', `${STRATEGY};other.ts`],
    ['accept', '${HOME}'],
  ];
  for (const [action, target] of refused) expect((await desk.act(action, target)).ok, action).toBe(false);
  expect((await desk.state()).modules.find(({ urn }) => urn === STRATEGY)).toMatchObject({ state: 'running' });

  const second = await runCli(['run', 'run.txt', '--console', port], { cwd: desk.folder.path });
  expect([second.code, second.stdout, second.stderr]).toEqual([1, '', expect.stringContaining('the port is in use')]);
});

test('actions are journaled commands, which a replay repeats', async () => {
  const desk = await startDesk({ flags: ['--journal', 'j'] });
  const { suggestions, links, depth } = await desk.state();
  expect(links.map(({ from, to }) => `${from.split(':')[3]} ${to.split(':')[3]}`).sort()).toEqual([
    'feed it',
    'gate sim',
    'it gate',
    'it single',
  ]);
  expect(depth?.bids).toEqual([{ price: 10, size: 100 }]);
  expect(depth?.ours).toEqual([{ side: 'buy', price: 9.5, size: 30, isDry: false }]);

  const [later, earlier] = suggestions.map(({ id }) => id);
  const actions = [
    ['accept', earlier],
    ['dismiss', later],
    ['reload', STRATEGY],
    ['stopAndCancel', STRATEGY],
    ['kill', GATE],
  ];
  for (const [action, target] of actions) expect(await desk.act(action, target)).toMatchObject({ ok: true });
  const after = await desk.state();
  expect([after.working.total, after.finished.total, after.suggestionCount]).toEqual([0, 2, 0]);
  expect(after.positions.rows).toEqual([['A', 7, 11, 10.5, -3.5, 'it at sim']]);
  expect(await desk.kill('SIGINT')).toBe(0);

  const sent = (await recordsIn(desk.folder.at('j'))).flatMap(({ input }) =>
    input.kind === 'command' && input.index === undefined ? input.text : [],
  );
  expect(sent).toEqual([
    `acceptSuggestion;${earlier}`,
    `dismissSuggestion;${later}`,
    `reloadModule;${STRATEGY}`,
    `stopModule;${STRATEGY};cancelOrders`,
    `killSwitch;${GATE};on`,
  ]);
  expect((await runCli(['replay', 'j'], { cwd: desk.folder.path })).code).toBe(0);
});

test("a dry run's orders are told from a suggestion of it that is accepted", async () => {
  const desk = await startDesk({ orders: '' });
  await desk.act('accept', (await desk.state()).suggestions[0].id);
  const { working, finished, depth } = await desk.state();
  expect([working, finished].map(({ rows }) => rows.map((row) => [row[3], row[6]]))).toEqual([
    [[30, 'dry run']],
    [[8, 'filled']],
  ]);
  expect(depth?.ours).toMatchObject([{ isDry: true }]);
});

test("/metrics is Prometheus's text, for a token that the environment fixes", async () => {
  const token = 'a-token-that-stays';
  const desk = await startDesk({ symbol: 'A\\B', env: { TICKWIRE_CONSOLE_TOKEN: token } });
  await desk.act('accept', (await desk.state()).suggestions[0].id);
  await desk.act('kill', GATE);
  const { type, text } = await desk.ask('/metrics', { authorization: `Bearer ${token}` });
  expect(type).toMatch(/^text\/plain; version=0\.0\.4/);
  const lines = text.split('\n');
  expect(lines.pop()).toBe('');
  const label = String.raw`\w+="([^"\\]|\\["\\n])*"`;
  const form = new RegExp(
    String.raw`^(# HELP \w+ .+|# TYPE \w+ (gauge|counter)|\w+(\{${label}(,${label})*\})? -?[\d.]+)$`,
  );
  expect(lines.filter((line) => !form.test(line))).toEqual([]);
  expect(lines).toEqual(
    expect.arrayContaining([
      String.raw`tickwire_position{broker="sim",account="it",symbol="A\\B"} 8`,
      'tickwire_account_cash{broker="sim",account="it"} 912',
      'tickwire_module_messages_total{urn="metc:mdata:csv:feed"} 3',
      `tickwire_kill_switch{urn="${GATE}"} 1`,
      'tickwire_open_suggestions 1',
    ]),
  );
});

test('a browser that reads nothing holds up neither commands nor the exit', async () => {
  const desk = await startDesk();
  const { port, host, search } = desk.address;
  const stuck = connect(Number(port), '127.0.0.1')
    .on('error', () => {})
    .pause();
  onTestFinished(() => void stuck.destroy());
  // Far more than the sockets' buffers hold.
  await new Promise((sent) => stuck.write(`GET /${search} HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(300), sent));
  expect(await desk.act('stopAndCancel', STRATEGY)).toMatchObject({ ok: true });
  await desk.waitFor(() => desk.stdout.includes('orderCancel'));
  expect(await desk.kill('SIGTERM')).toBe(0);
});

test('an answer that took long to make serves all who ask for much longer', () => {
  const cache = new AnswerCache();
  let made = 0;
  const slowly = () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    return String(++made);
  };
  expect([cache.get('a', slowly), cache.get('a', slowly)].map(String)).toEqual(['1', '1']);
  cache.clear();
  expect(String(cache.get('a', () => 'new'))).toBe('new');
});

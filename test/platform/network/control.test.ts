import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { AgentName } from '../../../platform/network/agent-name.ts';
import { serveAgent } from '../../../platform/network/agent-service.ts';
import { Nats } from '../../../platform/network/nats.ts';
import { runCli, until } from '../../support/cli.ts';
import { started } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { agentProcess, joinAgent } from '../../support/network.ts';

const FEED = started('mdata:bogus:made', 'events=10');
const UP = `${FEED}listModules`;
const whenUp = async (run) => (await run.waitFor(() => run.stderr.includes('running')), run);

describe.skipIf(lacksNats)('agents on a server', () => {
  it('are listed with their modules, take commands only if allowed, and have a name each', async () => {
    const server = await startNats();
    const startShut = agentProcess(server, 'shut', UP, ['--stay']);
    const [, shut] = await Promise.all(
      [agentProcess(server, 'open', UP, ['--stay', '--remote-control'])(), startShut()].map(whenUp),
    );
    const send = (command: string, to: string) => runCli(['send', command, '--to', to, ...server.flags]);

    expect(await send('stopModule;made', 'shut')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching('--remote-control'),
    });
    expect(await send('stopModule;made', 'opn')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching('did you mean open'),
    });
    expect(await send('stopModule;none', 'open')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching('no module none'),
    });
    expect((await send('createModule;metc:mdata:bogus;more', 'open')).code).toBe(0);
    const { lines } = await runCli(['agents', '--json'], { env: { TICKWIRE_NATS: server.url } });
    const agents = Object.fromEntries(lines.map((line) => JSON.parse(line)).map((agent) => [agent.name, agent]));
    expect(agents.open.modules).toContainEqual({ urn: 'metc:mdata:bogus:more', state: 'created' });
    expect(agents.shut).toMatchObject({
      remoteControl: false,
      modules: expect.arrayContaining([{ urn: 'metc:mdata:bogus:made', state: 'running' }]),
    });

    for (const second of [startShut(), startShut('--journal', 'nats')]) {
      expect(await second.exited).toBe(1);
      expect(second.stderr).toMatch('an agent named shut is running already');
    }
    await shut.kill();
    await whenUp(startShut());
  });

  it('have 10 s to appear with their modules, and then the nearest name is offered', async () => {
    const server = await startNats();
    const realNow = performance.now.bind(performance);
    let skippedMs = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => realNow() + skippedMs);
    const asks = vi.spyOn(Nats.prototype, 'ask');
    onTestFinished(() => void vi.restoreAllMocks());
    const open = await joinAgent(server, 'open', FEED, { stay: true });
    await serveAgent(await server.connect(), { name: 'open', modules: () => [], execute: undefined });
    const [lonely, typo, early] = await Promise.all(
      ['made@opne', 'mad@open', 'late@open'].map((address, index) =>
        joinAgent(server, `user${index}`, `createDataFlow;${address};symbols=A`),
      ),
    );
    await until(() => new Set(asks.mock.contexts).size === 3);
    skippedMs = 5000;
    for (const command of started('mdata:bogus:late', 'events=10').trim().split('\n')) await open.send(command);
    expect(await early.exited).toBe(0);
    skippedMs = 10_000;
    expect([await lonely.exited, await typo.exited]).toEqual([1, 1]);
    expect(lonely.stderr).toMatch('run.txt:1: made@opne: after 10 s, no agent opne is running; did you mean open?');
    expect(typo.stderr).toMatch('there is no module mad; did you mean made?');
  });

  it('give a name to at most one of those who claim it at the same moment', async () => {
    const server = await startNats();
    const connections = await Promise.all([1, 2, 3, 4].map(() => server.connect()));
    const refusals = await Promise.all(connections.map((nats) => new AgentName(nats, 'one', false).claim()));
    expect(refusals.filter((refusal) => refusal === undefined)).toHaveLength(1);
  });

  it('take their credentials from the environment, show them nowhere, and stop when a subject is forbidden', async () => {
    const limited = '{ user: limited, password: hunter2, permissions: { publish: { deny: out } } }';
    const server = await startNats({
      config: `authorization { users: [{ user: me, password: hunter2 }, ${limited}] }`,
    });
    const commands = `${FEED}${started('remote:receiver:out', 'subject=out')}createDataFlow;made;symbols=A^out`;
    const cwd = tempFolder({ 'run.txt': commands }).path;
    const run = (NATS_USER: string, ...flags: string[]) =>
      runCli(['run', 'run.txt', ...server.flags, ...flags], { cwd, env: { NATS_USER, NATS_PASSWORD: 'hunter2' } });
    const [allowed, unknown, forbidden] = await Promise.all([run('me'), run('you'), run('limited', '--stay')]);
    expect([allowed.code, unknown.code, forbidden.code]).toEqual([0, 1, 1]);
    expect(unknown.stderr).toBe(`error: NATS at 127.0.0.1:${server.port}: the server refused the credentials\n`);
    expect(forbidden.stderr).toMatch('not permitted to publish to out');
  });
});

it.each([['--journal', 'nats'], ['--remote-control']])('%s needs --nats', async (...flags) => {
  const run = await runCli(['run', 'run.txt', ...flags], { cwd: tempFolder({ 'run.txt': FEED }).path });
  expect([run.code, run.stderr]).toEqual([2, expect.stringMatching('needs --nats URL')]);
});

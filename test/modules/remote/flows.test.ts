import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Ids } from '../../../platform/kernel/ids.ts';
import { runAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { joinAgent } from '../../support/network.ts';

const FEED = started('mdata:bogus:made', 'seed=5,events=6000');
const TRADES = 'createDataFlow;made;symbols=A:content=LATEST_TICK';

describe.skipIf(lacksNats)('flows through another agent', () => {
  it.each([
    'select * from trade where size >= 200',
    'select count(*) as n, avg(price) as mean from trade.win:time(5 sec)',
    'select sum(size) as volume from trade.win:time_batch(10 sec)',
  ])('gives the rows of CEP as here, by the time of the data: %s', async (statement) => {
    const server = await startNats();
    const commands = (at: string) => `${FEED}${TRADES}^metc:cep:esper:x${at};${statement}`;
    const here = await runAgent(commands(''));
    const host = await joinAgent(server, 'cep', '', { stay: true });
    const there = await joinAgent(server, 'user', commands('@cep'));
    expect(await there.exited).toBe(0);
    expect(there.lines.length).toBeGreaterThan(5);
    expect(there.lines).toEqual(here.lines);
    await until(async () => (await host.send('listDataFlows')).text === 'no data flows');
  });

  it("gives a strategy's CEP requests their answers", async () => {
    const server = await startNats();
    await joinAgent(server, 'cep', '', { stay: true });
    const body = `onStart() {
        this.requestCEPData('select price * 2 as twice from trade', 'esper@cep');
        this.sendEventToCEP({ type: 'trade', symbol: 'A', price: 21, size: 1 }, 'esper@cep');
      }
      onOther(row) { show(row.values); }`;
    const user = await joinAgent(server, 'user', startedStrategy(), { files: { 'it.ts': strategyFile(body) } });
    await until(() => user.shown.length > 0);
    expect(user.shown).toEqual([{ twice: 42 }]);
  });

  it('ends a flow in its sink', async () => {
    const server = await startNats();
    const monitor = await joinAgent(server, 'monitor', '', { stay: true });
    const user = await joinAgent(server, 'user', `${FEED}${TRADES}^metc:sink:system@monitor`);
    expect(await user.exited).toBe(0);
    expect(user.lines).toEqual([]);
    expect(monitor.lines).toEqual((await runAgent(FEED + TRADES)).lines);
  });

  it('follows its strategy until that agent ends', async () => {
    const server = await startNats();
    const files = { 'it.ts': strategyFile(`onReload() { this.info('one'); } onStop() { this.notifyLow('two'); }`) };
    const trader = await joinAgent(server, 'trader', startedStrategy(), { files, stay: true });
    const monitor = await joinAgent(server, 'monitor', 'createDataFlow;it@trader');
    await monitor.ready();
    await trader.send('reloadModule;it');
    await trader.stop();
    expect(await monitor.exited).toBe(0);
    expect(monitor.messages().map(({ message, subject }) => message ?? subject)).toEqual(['one', 'two']);
  });

  it('fails the command whose request is refused, and never reads out a file', async () => {
    const server = await startNats();
    const host = await joinAgent(server, 'host', '', { stay: true, files: { 'secret.csv': 'a\n1\n' } });
    const failure = async (flow: string) => {
      const agent = await joinAgent(server, 'user', `${FEED}createDataFlow;${flow}`);
      expect(await agent.exited).toBe(1);
      return agent.stderr;
    };
    expect(await failure('made;symbols=A^metc:cep:esper@host;select * form trade')).toMatch(/run.txt:3: .*from/is);
    expect(await failure('metc:csv:system@host;secret.csv')).toMatch('is not offered to other agents');
    expect(await failure('metc:remote:gateway:network@host')).toMatch('is not offered to other agents');
    expect(await host.stop()).toBe(0);
  });

  it('counts and skips whatever is malformed in its inbox, and goes on', async () => {
    const server = await startNats();
    const monitor = await joinAgent(server, 'monitor', '', { stay: true });
    const { connection } = await server.connect();
    await monitor.ready();
    await connection.request('tickwire.agent.monitor.find', JSON.stringify({ reference: 'x' }), { timeout: 20_000 });
    const run = monitor.service(Ids).runId;
    const peer = { run: 'OTHER', agent: 'other', isJournaled: false };
    const frame = (head: object, ...words: number[]) =>
      Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), new Uint8Array(Float64Array.from(words).buffer)]);
    const message = (fields: object) => ({ is: 'message', message: { ...fields, time: 1 } });
    const deep = JSON.parse(`${'['.repeat(100)}${']'.repeat(100)}`);
    const items = [
      { is: 'open', peer, urn: 'metc:sink:system:single', role: 'any' },
      message({ type: 'order', symbol: 'A' }),
      message({ type: 'data', value: deep }),
      { is: 'nonsense' },
      message({ type: 'data', value: 'whole' }),
    ];
    const frames = [
      ...fc.sample(fc.uint8Array(), { seed: 1, numRuns: 20 }),
      frame({ link: 'a', first: 0, items: [{ is: 'ended' }] }),
      frame({ link: 'b', first: 0, items }),
      frame({ link: 'b', first: 5, symbols: ['A'], events: [] }, 0, 0),
      frame({ link: 'b', first: 5, symbols: [], events: [] }, 0, 5, 8, 1, 1),
    ];
    for (const bytes of frames) await connection.request(`tickwire.flow.${run}`, bytes);
    connection.publish(`tickwire.run.${run}`, 'junk');
    await until(() => monitor.summary().includes('27 malformed messages skipped'));
    expect(monitor.messages().map(({ value }) => value)).toEqual(['whole']);
    expect(await monitor.stop()).toBe(0);
  });
});

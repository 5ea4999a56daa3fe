import assert from 'node:assert/strict';
import { describe, expect, it, onTestFinished } from 'vitest';
import { AgentName } from '../../../platform/network/agent-name.ts';
import { connectNats, type Nats } from '../../../platform/network/connect.ts';
import { JetStreamJournal } from '../../../platform/network/journal/jetstream-journal.ts';
import { readJournal } from '../../../platform/network/journal/reader.ts';
import { runCli, until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { agentProcess, lossyProxy } from '../../support/network.ts';

const record = (time: number, size = 0) => ({
  time,
  input: { kind: 'edge', module: 'm', payload: 0, bytes: Buffer.alloc(size, time) } as const,
  sink: [],
  orders: [],
});

async function all(batches) {
  const records = [];
  for await (const batch of batches) records.push(...batch);
  return records;
}

/** Takes the journal over at once, by giving the name up, as a leader does whose connection is gone. */
async function lead(nats: Nats) {
  const name = new AgentName(nats, 'a.b', true);
  const journal = await JetStreamJournal.open(nats, name, () => {}, new AbortController().signal);
  onTestFinished(() => journal.close());
  const records = await all(journal.read());
  name.release();
  await nats.connection.flush();
  return { journal, records };
}

describe.skipIf(lacksNats)('the journal in JetStream', () => {
  it('keeps batches of any size, and leaves out one whose writer died in the middle', async () => {
    const nats = await (await startNats({ config: 'max_payload: 8192' })).connect();
    const { journal } = await lead(nats);
    await journal.append([record(1), record(2, 100_000)]);
    await nats.connection.request('tickwire.journal.a~b', 'torn', {
      timeout: 9000,
      headers: nats.headers({ 'Tickwire-Part': 'x 0 2' }),
    });
    const next = await lead(nats);
    await next.journal.append([record(3, 20_000)]);
    // Node compares long buffers at once, and `toEqual` byte by byte.
    assert.deepEqual(next.records, [record(1), record(2, 100_000)]);
    assert.deepEqual(await all(readJournal(nats, 'a.b')), [...next.records, record(3, 20_000)]);
  });

  it('fences the old leader, whether it appends or is idle', async () => {
    const nats = await (await startNats()).connect();
    const old = await lead(nats);
    let isReplaced = false;
    old.journal.replaced.subscribe(() => (isReplaced = true));
    const next = await lead(nats);
    await until(() => isReplaced);
    await expect(old.journal.append([record(1)])).rejects.toThrow('another agent has taken over as a.b');
    await next.journal.append([record(2)]);
    expect(await all(readJournal(nats, 'a.b'))).toEqual([record(2)]);
  });

  it('is not taken from a leader that came after the lease had lapsed', async () => {
    const nats = await (await startNats()).connect();
    const stop = new AbortController();
    const notices: string[] = [];
    const open = () =>
      JetStreamJournal.open(nats, new AgentName(nats, 'a', true), (text) => notices.push(text), stop.signal);
    const [quick, slow] = await Promise.all([open(), open()]);
    onTestFinished(async () => void (await Promise.all([quick.close(), slow.close()])));
    await all(quick.read());
    let leads = false;
    const reading = all(slow.read()).then(() => (leads = true));
    await until(() => leads || notices.length > 0);
    expect(notices).toEqual(['another agent leads as a; this one stands by']);
    await quick.append([record(1)]);
    stop.abort();
    await reading;
  });

  it('stores a batch once when its acknowledgement is lost', async () => {
    const server = await startNats();
    const proxy = await lossyProxy(server);
    const nats = await connectNats({ url: proxy.flags[1] }, 'test');
    onTestFinished(() => nats.connection.close());
    const { journal } = await lead(nats);
    await Promise.all([proxy.loseAcknowledgement('tickwire.journal.'), journal.append([record(1)])]);
    await journal.append([record(2)]);
    expect(await all(readJournal(nats, 'a.b'))).toEqual([record(1), record(2)]);
  });

  it('says so when it is full, damaged, from a later Tickwire, or not there', async () => {
    const nats = await (await startNats()).connect();
    const { journal } = await lead(nats);
    const { streams } = nats.manager;
    await journal.append([record(1)]);
    await streams.update('TICKWIRE_JOURNAL_a~b', { max_bytes: 5000 });
    await expect(journal.append([record(2, 9000)])).rejects.toThrow('its journal cannot be written: maximum bytes');
    await nats.connection.request('tickwire.journal.a~b', '', {
      timeout: 9000,
      headers: nats.headers({ 'Tickwire-Format': '99' }),
    });
    await expect(all(readJournal(nats, 'a.b'))).rejects.toThrow('has format 99');
    await streams.deleteMessage('TICKWIRE_JOURNAL_a~b', 2);
    await expect(all(readJournal(nats, 'a.b'))).rejects.toThrow('damaged at message 2: it is missing');
    await expect(all(readJournal(nats, 'a.c'))).rejects.toThrow('no journal of an agent named a.c; did you mean a.b?');
  });

  it('lets a standby take over from a leader that hangs, which then sends nothing and exits 1', async () => {
    const server = await startNats();
    const body = `count = 0; onStart() { this.requestMarketData('A'); }
      onTrade() { this.buy({ symbol: 'A', quantity: ++this.count }); }`;
    const commands = started('mdata:bogus:live', 'interval=2') + startedStrategy();
    const start = agentProcess(server, 'trader', commands, ['--journal', 'nats'], { 'it.ts': strategyFile(body) });
    const leader = start();
    await leader.waitFor(() => leader.lines.length > 0);
    const [standby, spare] = [start(), start()];
    for (const run of [standby, spare]) await run.waitFor(() => run.stderr.includes('stands by'));
    expect(await spare.kill('SIGTERM')).toBe(0);
    expect(standby.stdout + spare.stdout).toBe('');

    const env = { TICKWIRE_RUNTIME_DIR: start.folder.at('sockets') };
    // A standby would keep a command until its takeover.
    expect((await runCli(['agents'], { env })).lines).toEqual(['trader']);

    void leader.kill('SIGSTOP');
    await standby.waitFor(() => standby.lines.length > 5);
    expect(await leader.kill('SIGCONT')).toBe(1);
    expect(leader.stderr).toMatch('another agent has taken over as trader');
    expect(await standby.kill('SIGTERM')).toBe(0);

    const where = ['nats', '--name', 'trader', ...server.flags];
    const [printed, replay] = await Promise.all([
      runCli(['journal', ...where, '--json']),
      runCli(['replay', ...where]),
    ]);
    expect(printed.messages().map(({ quantity }) => quantity)).toEqual(printed.lines.map((_, index) => index + 1));
    expect(printed.lines.slice(0, leader.lines.length)).toEqual(leader.lines);
    expect(printed.lines.slice(-standby.lines.length)).toEqual(standby.lines);
    expect(leader.lines.length + standby.lines.length).toBeLessThanOrEqual(printed.lines.length);
    expect(replay.code).toBe(0);
  });
});

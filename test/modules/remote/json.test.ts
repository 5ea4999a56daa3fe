import { describe, expect, it } from 'vitest';
import { MAX_MESSAGE_BYTES, readOutsideMessage } from '../../../modules/remote/outside-json.ts';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { runAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { joinAgent } from '../../support/network.ts';

const read = (text: string | Buffer) =>
  readOutsideMessage(Buffer.from(text), { now: 7, source: 'in', newId: () => 'ID' });
const TRADE = { type: 'trade', symbol: 'A', price: 10, size: 1 };

describe('JSON from outside', () => {
  it('gets what its sender left out', () => {
    expect(read('{"signal":"buy"}')).toEqual({ type: 'data', time: 7, value: { signal: 'buy' } });
    expect(read('\uFEFF{"type":"mood","time":"1970-01-01 00:00:01.0005"}')).toEqual({ type: 'mood', time: 1000.5 });
    expect(read(JSON.stringify({ ...TRADE, price: 0.1 + 0.2, side: null }))).toEqual({ ...TRADE, price: 0.3, time: 7 });
    expect(read('{"type":"order","symbol":"A","side":"buy","quantity":1,"source":"sobi"}')).toMatchObject({
      orderId: 'ID',
      orderType: 'market',
      source: 'in',
    });
  });

  it.each([
    ['hello', 'not JSON'],
    [Buffer.from([0x22, 0xff, 0x22]), 'UTF-8'],
    ['[1]', 'not a JSON object'],
    ['{"type":5}', 'type'],
    ['{"type":"trade","symbol":"A","price":"10","size":1}', 'price'],
    ['{"type":"trade","symbol":"A","price":1e999,"size":1}', 'price'],
    ['{"type":"x","time":"yesterday"}', 'time'],
    ['{"type":"order","symbol":"A","side":"buy","quantity":-1}', 'quantity'],
    ['{"type":"fixMessage","fields":[],"source":"x"}', 'FIX'],
    [`{"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`, 'nested'],
    [`{"a":"${'x'.repeat(MAX_MESSAGE_BYTES)}"}`, 'over 65,536 bytes'],
  ])('is refused, case %#', (text, cause) => expect(read(text)).toMatch(cause));

  it.each(['a b', 'a..b', 'a.*', '$JS.API.STREAM.DELETE.x', 'tickwire.journal.x'])(
    'is not sent on %s',
    async (subject) => {
      const { code, stderr } = await runAgent(started('remote:receiver:out', `subject=${subject}`));
      expect([code, stderr]).toEqual([1, expect.stringMatching(/no subject|own subjects/)]);
    },
  );
});

describe.skipIf(lacksNats)('the receiver and the emitter', () => {
  it('carry all that a strategy and its broker say, as the sink prints it', async () => {
    const server = await startNats();
    const listener = await joinAgent(
      server,
      'in',
      `${started('remote:emitter:in', 'subject=tape.>')}createDataFlow;in`,
    );
    await listener.ready();
    const body = `onStart() { this.requestMarketData('A'); }
      onTrade() { this.info('a trade'); this.suggestTrade({ symbol: 'A' }, 1, 'x'); this[this.random() < 0.5 ? 'buy' : 'sell']({ symbol: 'A', quantity: 1 }); }`;
    const commands = [
      started('mdata:bogus:made', 'events=600') +
        started('broker:book:sim') +
        started('remote:receiver:out', 'subject=tape.A'),
      startedStrategy('it', { orders: 'sim', output: '' }),
      ...['made;symbols=A', 'it'].map((source) => `createDataFlow;${source}\ncreateDataFlow;${source}^out`),
    ];
    const talker = await joinAgent(server, 'out', commands.join('\n'), { files: { 'it.ts': strategyFile(body) } });
    expect(await talker.exited).toBe(0);
    await until(() => listener.lines.length === talker.lines.length);
    const asOutsider = (message) =>
      message.type === 'order' ? { ...message, source: 'metc:remote:emitter:in' } : message;
    expect(listener.messages()).toEqual(talker.messages().map(asOutsider));
    expect(talker.messages('executionReport').length).toBeGreaterThan(10);
  });

  it('skip and count what is malformed, and a resume has the rest', async () => {
    const server = await startNats();
    const body = `count = 0; onStart() { this.requestMarketData('A', 'in'); }
      onTrade() { show(++this.count); } onOther() { show(++this.count); }`;
    const options = { files: { 'it.ts': strategyFile(body) }, journal: new MemoryJournal() };
    const commands = started('remote:emitter:in', 'subject=in') + startedStrategy();
    const agent = await joinAgent(server, 'in', commands, options);
    await agent.ready();
    const { connection } = await server.connect();
    const texts = [TRADE, { ...TRADE, symbol: 'B' }, { type: 'trade' }, 'x'.repeat(500_000), { go: true }];
    for (const text of texts) connection.publish('in', JSON.stringify(text));
    await until(() => agent.shown.length === 2);
    expect(agent.summary()).toMatch('3 messages from in; 2 skipped');
    expect(await agent.stop()).toBe(0);

    const resumed = await joinAgent(server, 'in', commands, options);
    await until(() => (connection.publish('in', '{}'), resumed.shown.length > 0));
    expect(resumed.shown[0]).toBe(3);
  });

  it('can be a feed that a simulator fills against, and trade only where the file says', async () => {
    const server = await startNats();
    const commands = [
      started('remote:emitter:prices', 'subject=prices,asFeed=true') +
        started('remote:emitter:orders', 'subject=orders'),
      `${started('broker:book:sim')}createDataFlow;prices;symbols=A\ncreateDataFlow;orders^sim`,
    ];
    const agent = await joinAgent(server, 'venue', commands.join(''));
    await agent.ready();
    const { connection } = await server.connect();
    const order = JSON.stringify({ type: 'order', orderId: 'mine', symbol: 'A', side: 'buy', quantity: 2 });
    connection.publish('prices', order);
    connection.publish('prices', JSON.stringify({ type: 'ask', symbol: 'A', price: 11, size: 5 }));
    await until(() => agent.messages('ask').length > 0);
    expect(agent.messages('executionReport')).toEqual([]);
    connection.publish('orders', order);
    await until(() => agent.messages('executionReport').length > 1);
    expect(agent.messages('executionReport')[1]).toMatchObject({ orderId: 'mine', status: 'filled', lastPrice: 11 });
  });
});

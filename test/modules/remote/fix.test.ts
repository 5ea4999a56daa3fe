import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { joinAgent } from '../../support/network.ts';
import { fixBroker } from '../broker/fix/support/desk.ts';
import { reportsOn } from '../broker/fix/support/messages.ts';
import { startScripted } from '../broker/fix/support/scripted.ts';

const BUY = `this.buy({ symbol: 'A', quantity: 10, orderType: 'limit', price: 5 });`;

/** Each function starts its agent, or resumes it. */
async function setUp(traderCommands: string, body: string, venueCommands = '') {
  const [server, venue] = await Promise.all([startNats(), startScripted()]);
  const starter = (name: string, commands: string) => {
    const options = { files: { 'it.ts': strategyFile(body) }, journal: new MemoryJournal() };
    return async () => {
      const agent = await joinAgent(server, name, commands, options);
      await agent.send('listModules');
      return agent;
    };
  };
  const nextOfType = async (type: string) => {
    for (;;) {
      const message = await venue.next();
      if (message[35] === type) return message;
    }
  };
  return {
    server,
    venue,
    nextOfType,
    startDesk: starter('desk', fixBroker(venue) + venueCommands),
    startTrader: starter('trader', traderCommands),
  };
}

const reasons = (agent) => agent.messages('executionReport').flatMap(({ reason }) => reason ?? []);

describe.skipIf(lacksNats)('a FIX broker of another agent', () => {
  it('rejects an order that has waited longer than maxOrderAge on its way', async () => {
    const { server, venue, nextOfType, startDesk, startTrader } = await setUp(
      startedStrategy('it', { orders: 'venue@desk' }),
      `onReload() { ${BUY} }`,
    );
    await startDesk();
    const trader = await startTrader();
    await server.kill();
    await trader.send('reloadModule;it');
    // The clock goes on running, for the NATS client dials by it.
    const realNow = Date.now;
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => realNow() + 61_000);
    onTestFinished(() => clock.mockRestore());
    await trader.send('reloadModule;it');
    await server.restart();
    expect(await nextOfType('D')).toMatchObject({ 11: trader.messages('order')[1].orderId });
    await until(() => reasons(trader).length > 0);
    expect(reasons(trader)).toEqual([
      expect.stringMatching(/^it took [\d.]+ s to reach venue, so it is older than maxOrderAge/),
    ]);
    expect(venue.received.filter((message) => message[35] === 'D')).toHaveLength(1);
  });

  it("takes the orders of an agent on historical data, and passes the venue's messages on", async () => {
    const { venue, nextOfType, startDesk, startTrader } = await setUp(
      started('mdata:bogus:made', 'events=1') + startedStrategy('it', { orders: 'venue@desk' }),
      `onStart() { this.requestMarketData('A'); ${BUY} } onOther({ fields }) { show(new Map(fields).get(148)); }`,
    );
    await startDesk();
    const trader = await startTrader();
    venue.send(reportsOn(await nextOfType('D')).accepted(), { 35: 'B', 148: 'news' });
    await until(() => trader.shown.length > 0);
    expect([trader.shown, reasons(trader)]).toEqual([['news'], []]);
  });

  it('shows its wire to a flow', async () => {
    const { venue, startDesk, startTrader } = await setUp('createDataFlow;venue@desk;wire', '');
    await startDesk();
    const monitor = await startTrader();
    venue.send({ 35: '1', 112: 'ping' });
    await until(() => monitor.lines.length === 2);
    expect(monitor.messages().map(({ fields }) => new Map(fields).get(35))).toEqual(['1', '0']);
  });

  it.each([
    ["the trader's", started('risk:limits:gate', 'broker=venue@desk,maxLoss=15'), 'gate', ''],
    ["the broker's", '', 'gate@desk', started('risk:limits:gate', 'broker=venue,maxLoss=15')],
  ])('is guarded by a gate in %s agent, across a restart of both', async (_, here, orders, there) => {
    const { venue, nextOfType, startDesk, startTrader } = await setUp(
      here + startedStrategy('it', { orders }),
      `onStart() { ${BUY} this.suggestTrade({ symbol: 'A', side: 'sell', quantity: 1 }, 1, 'out'); }`,
      there,
    );
    const first = [await startDesk(), await startTrader()];
    const order = reportsOn(await nextOfType('D'));
    venue.send(order.accepted(), order.fill(2, 5, { 12: 20 }));
    venue.send(order.canceled(await nextOfType('F')));
    await until(() => first[1].messages('executionReport').at(-1)?.status === 'canceled');
    for (const agent of first) await agent.stop();

    await startDesk();
    const trader = await startTrader();
    await trader.send(`acceptSuggestion;${first[1].messages('suggestion')[0].suggestionId}`);
    await until(() => reasons(trader).length > 0);
    expect(reasons(trader)).toEqual(['the kill switch is on (maxLoss is 15, and the loss reached 20.00)']);
  });
});

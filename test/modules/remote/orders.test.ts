import { describe, expect, it } from 'vitest';
import { bookBroker } from '../../../modules/broker/book/provider.ts';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { scriptedFeed } from '../../platform/market/scripted-feed.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { joinAgent, type Server } from '../../support/network.ts';

const market = scriptedFeed([
  [
    '10:00:00',
    (writer) => {
      writer.add('A', 'sell', 1, 101, 1000);
      writer.add('A', 'buy', 2, 99, 1000);
    },
  ],
]);

/** A simulator whose book has played, and stands. */
async function startVenue(server: Server, more = '', options = 'cash=100000,commission=0.001') {
  const commands = `${started('mdata:scripted:book')}${started('broker:book:sim', options)}${more}createDataFlow;book;symbols=A:content=BARS`;
  const venue = await joinAgent(server, 'venue', commands, { stay: true, moreProviders: [market] });
  await venue.ready();
  await until(() => venue.module('metc:mdata:scripted:book').feed!.finished);
  return venue;
}

const trade = (server: Server, name: string, orders: string, body: string, stay = false) =>
  joinAgent(server, name, startedStrategy('it', { orders }), { files: { 'it.ts': strategyFile(body) }, stay });
const statuses = (agent) => agent.messages('executionReport').map(({ status }) => status);
const BUY = `this.buy({ symbol: 'A', quantity: 10 });`;
const SHOW_ACCOUNT = `show([this.account.cash, this.account.value, this.account.position('A').quantity]);`;

describe.skipIf(lacksNats)('a broker of another agent', () => {
  it('reports on orders, replaces and cancels before the agent ends, and the account follows', async () => {
    const server = await startNats();
    const venue = await startVenue(server);
    const trader = await trade(
      server,
      'trader',
      'sim@venue',
      `
      onStart() {
        ${BUY}
        const { orderId } = this.buy({ symbol: 'A', quantity: 5, orderType: 'limit', price: 90 });
        this.cancelReplace(orderId, { price: 91 });
        this.cancelOrder(orderId);
        this.account.addCash(500);
      }
      onStop() { ${SHOW_ACCOUNT} show(this.workingOrders()); }`,
    );
    expect(await trader.exited).toBe(0);
    expect(statuses(trader)).toEqual(['new', 'filled', 'new', 'replaced', 'canceled']);
    expect(trader.messages('executionReport')[0].source).toBe('metc:strategy:system:it');
    expect(trader.shown).toEqual([[99_488.99, 100_498.99, 10], []]);
    const [account] = venue.module('metc:broker:book:sim').broker!.accounts;
    expect([account.name, account.cash]).toEqual(['metc:strategy:system:it@trader', 99_488.99]);
  });

  it('keeps the strategies of two agents apart, and shows a new run its position', async () => {
    const server = await startNats();
    await startVenue(server, '', 'cash=1000,margin=50,mult=10');
    const body = `onStart() { ${BUY} } onStop() { ${SHOW_ACCOUNT} }`;
    const run = async (name: string) => {
      const trader = await trade(server, name, 'metc:broker:book:sim@venue', body);
      await trader.exited;
      return trader.shown[0];
    };
    expect([await run('one'), await run('two'), await run('one')]).toEqual([
      [500, 1000, 10],
      [500, 1000, 10],
      [0, 1000, 20],
    ]);
  });

  it('takes orders only through the gate that stands before it', async () => {
    const server = await startNats();
    const venue = await startVenue(server, started('risk:limits:gate', 'broker=sim,maxOrderQuantity=10'));
    const body = `onStart() { ${BUY} this.buy({ symbol: 'A', quantity: 11 }); }`;
    const direct = await trade(server, 'direct', 'sim@venue', body);
    expect(await direct.exited).toBe(1);
    expect(direct.stderr).toMatch('only through metc:risk:limits:gate');

    const files = { 'it.ts': strategyFile(`onStart() { this.requestCallbackAfter(0); } onCallback() { ${BUY} }`) };
    const flow = `${startedStrategy('it', { output: '' })}createDataFlow;it;ORDERS^sim@venue`;
    const byFlow = await joinAgent(server, 'flow', flow, { files });
    await byFlow.exited;
    expect(byFlow.messages('executionReport')).toMatchObject([{ status: 'rejected', reason: /only through/ }]);

    const gated = await trade(server, 'gated', 'gate@venue', body);
    await gated.exited;
    expect(statuses(gated)).toEqual(['rejected', 'new', 'filled']);
    expect(venue.module('metc:broker:book:sim').broker!.accounts.flatMap(({ held }) => held)).toHaveLength(1);
  });

  it('lets cancels pass a gate that was put up later', async () => {
    const server = await startNats();
    const venue = await startVenue(server);
    const body = `onStart() { this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 1 }); }`;
    const trader = await trade(server, 'trader', 'sim@venue', body, true);
    await until(() => statuses(trader).length > 0);
    await venue.send('createModule;metc:risk:limits;gate,broker=sim');
    await trader.send('stopModule;it;cancelOrders');
    await until(() => trader.messages('executionReport', 'cancelReject').length > 1);
    expect(statuses(trader)).toEqual(['new', 'canceled']);
  });

  it("behind a gate of the trader's counts an earlier run's position, but not its loss", async () => {
    const server = await startNats();
    await startVenue(server, '', 'cash=100000,commission=0.1');
    const commands =
      started('risk:limits:gate', 'broker=sim@venue,maxPosition=15,maxLoss=120') +
      startedStrategy('it', { orders: 'gate' });
    const run = async (onStart: string) => {
      const files = { 'it.ts': strategyFile(`onStart() { ${onStart} }`) };
      const trader = await joinAgent(server, 'trader', commands, { files });
      await trader.exited;
      return trader;
    };
    await run(BUY);
    const second = await run(`${BUY} this.buy({ symbol: 'A', quantity: 5 });`);
    expect(statuses(second)).toEqual(['rejected', 'new', 'filled']);
    expect(second.messages('executionReport')[0].reason).toMatch('10 held');
    expect(second.stderr).not.toMatch('kill switch');
    const third = await run(`this.sell({ symbol: 'A', quantity: 15 });`);
    expect(third.stderr).toMatch('maxLoss is 120, and the loss reached 178.50');
  });

  it('answers every order when the broker has stopped, or its agent has ended, and goes on when it is back', async () => {
    const server = await startNats();
    const venue = await startVenue(server);
    const trader = await trade(
      server,
      'trader',
      'sim@venue',
      `
      onStart() { this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: 1 }); }
      onReload() { ${BUY} }`,
      true,
    );
    const orderGives = async (status: string) => {
      const before = statuses(trader).length;
      await trader.send('reloadModule;it');
      await until(() => statuses(trader).slice(before).includes(status));
      return trader.messages('executionReport').at(-1).reason;
    };
    await until(() => statuses(trader).includes('new'));
    await venue.stop();
    await until(() => statuses(trader).includes('canceled'));
    expect(await orderGives('rejected')).toBe('sim@venue is not there');
    const next = await startVenue(server);
    await until(() => trader.module('sim@venue').broker!.isAvailable);
    await orderGives('filled');
    await next.send('stopModule;sim');
    expect(await orderGives('rejected')).toBe('metc:broker:book:sim is not running');
    await until(() => !trader.module('sim@venue').broker!.isAvailable);
  });

  it('that is real needs a journal in the agent that routes to it, and keeps that up', async () => {
    const server = await startNats();
    const real = { ...bookBroker, urn: 'metc:broker:real', needsJournal: true };
    const commands = started('broker:real:live') + started('risk:limits:gate', 'broker=live');
    await joinAgent(server, 'venue', commands, { stay: true, moreProviders: [real], journal: new MemoryJournal() });
    const without = await trade(server, 'trader', 'gate@venue', '');
    expect([await without.exited, without.stderr]).toEqual([1, expect.stringMatching('needs a journal')]);
    const options = { files: { 'it.ts': strategyFile('') }, journal: new MemoryJournal() };
    const trader = await joinAgent(server, 'trader', startedStrategy('it', { orders: 'gate@venue' }), options);
    await trader.ready();
    expect(trader.module('gate@venue').keepsAgentUp).toBe(true);
  });

  it('works when each of two agents needs a module of the other', async () => {
    const server = await startNats();
    const files = {
      'it.ts': strategyFile(`onStart() { this.requestMarketData('A', 'book'); } onAsk() { ${BUY} }`),
    };
    const commands = started('mdata:scripted:book') + startedStrategy('it', { orders: 'sim@venue' });
    const trader = await joinAgent(server, 'trader', commands, { files, moreProviders: [market] });
    const venue = await joinAgent(server, 'venue', started('broker:book:sim', 'feed=book@trader'));
    expect([await trader.exited, await venue.exited]).toEqual([0, 0]);
    expect(statuses(trader)).not.toEqual([]);
    expect(venue.module('metc:broker:book:sim').broker!.accounts[0].counts.orders).toBe(1);
  });
});

import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sweepInboxes } from '../../../platform/network/link/inbox.ts';
import { runAgent } from '../../support/agent.ts';
import { runCli, until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { agentProcess, lossyProxy } from '../../support/network.ts';

/** At its pace it outlasts any test, so each ends by starting it again at full speed. */
const FEED = started('mdata:bogus:made', 'seed=2,events=20000');
const PACED = ['--speed', '10'];
const JOURNAL = ['--journal', 'journal'];
const files = (source: string) => ({
  'it.ts': strategyFile(`onStart() { this.requestMarketData('A', '${source}'); }
    onTrade({ price }) { this.buy({ symbol: 'A', quantity: 1, orderType: 'limit', price: price - 1 }); }`),
});
const ordersOf = (run) => run.messages('order').map(({ time, price }) => [time, price]);
const expected = async () => ordersOf(await runAgent(FEED + startedStrategy(), { files: files('made') }));

/** Waits until a run has sent some more orders. */
function moreOrders(run) {
  const before = run.lines.length;
  return run.waitFor(() => run.lines.length > before + 5);
}

describe.skipIf(lacksNats)('nothing is lost or doubled between agents', () => {
  it('when the server, the feed, the venue and the trader are each killed and come back', async () => {
    const server = await startNats();
    const startFeed = agentProcess(server, 'feed', FEED, ['--stay', ...JOURNAL]);
    const startVenue = agentProcess(server, 'venue', started('broker:book:sim', 'feed=made@feed'), [
      '--stay',
      ...JOURNAL,
    ]);
    const startTrader = agentProcess(
      server,
      'trader',
      startedStrategy('it', { orders: 'sim@venue' }),
      JOURNAL,
      files('made@feed'),
    );
    let [feed, venue, trader] = [startFeed(...PACED), startVenue(), startTrader()];
    await moreOrders(trader);
    await server.kill();
    await server.restart();
    await moreOrders(trader);
    await venue.kill();
    await moreOrders(trader);
    await feed.kill();
    [feed, venue] = [startFeed(...PACED), startVenue()];
    await moreOrders(trader);
    await trader.kill('SIGTERM');
    trader = startTrader();
    await moreOrders(trader);
    await Promise.all([trader.kill(), feed.kill('SIGTERM')]);
    startFeed();
    expect(await startTrader().exited).toBe(0);

    const journal = join(startTrader.folder.path, 'journal');
    const whole = await runCli(['journal', journal, '--json']);
    const orders = await expected();
    expect(ordersOf(whole)).toEqual(orders);
    const accepted = whole.messages('executionReport').filter(({ status }) => status === 'new');
    expect(accepted.map(({ orderId }) => orderId)).toEqual(whole.messages('order').map(({ orderId }) => orderId));
    await venue.kill('SIGTERM');
    expect(venue.stderr).toMatch(`account it@trader: ${orders.length.toLocaleString('en-US')} orders`);
    const replays = [journal, ...[startVenue, startFeed].map(({ folder }) => folder.at('journal'))];
    for (const run of await Promise.all(replays.map((path) => runCli(['replay', path])))) expect(run.code).toBe(0);
  });

  it('when an acknowledgement is lost, the stream is wiped, and the feed comes back with no journal', async () => {
    const server = await startNats();
    const proxy = await lossyProxy(server);
    const startFeed = agentProcess(proxy, 'feed', FEED, ['--stay']);
    const feed = startFeed(...PACED);
    const trader = agentProcess(server, 'trader', startedStrategy(), [], files('made@feed'))();
    await moreOrders(trader);
    await proxy.loseAcknowledgement('tickwire.flow.');
    await moreOrders(trader);

    const { manager } = await server.connect();
    const streams = () => manager.streams.list().next();
    const inboxes = await streams();
    expect(inboxes.map(({ config }) => [config.max_bytes > 0, config.max_age > 0])).toEqual([
      [true, true],
      [true, true],
    ]);
    // The trader hangs, so what the stream takes meanwhile is acknowledged, and never read.
    void trader.kill('SIGSTOP');
    const { name } = inboxes.find(({ config }) => config.description!.includes('trader'))!.config;
    const lastSequence = async () => (await manager.streams.info(name)).state.last_seq;
    await Promise.all(
      (await manager.consumers.list(name).next()).map((consumer) => manager.consumers.delete(name, consumer.name)),
    );
    const before = await lastSequence();
    await until(async () => (await lastSequence()) > before);
    await manager.streams.delete(name);
    void trader.kill('SIGCONT');
    await moreOrders(trader);
    await moreOrders(trader);

    await feed.kill();
    const again = startFeed();
    expect(await trader.exited).toBe(0);
    expect(ordersOf(trader)).toEqual(await expected());
    await again.kill('SIGTERM');
    // The killed run's inbox is left, until the server has dropped its consumer and another agent sweeps.
    const nats = await server.connect();
    await until(async () => (await sweepInboxes(nats), (await streams()).length === 0));
  });
});

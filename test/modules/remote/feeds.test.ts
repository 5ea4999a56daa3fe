import { describe, expect, it } from 'vitest';
import { defineProvider } from '../../../platform/container/provider.ts';
import { liveFeed, type Publish } from '../../../platform/market/live-feed.ts';
import { WINDOW } from '../../../platform/network/link/channel.ts';
import { MAX_BACKLOG } from '../../../platform/network/link/link.ts';
import { scriptedFeed } from '../../platform/market/scripted-feed.ts';
import { runAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { joinAgent } from '../../support/network.ts';

const bogus = (name: string, options: string) => started(`mdata:bogus:${name}`, options);

/** Shows a digest of all that it is given, with the clock and the book of each moment. */
const digest = (onStart: string) =>
  strategyFile(`
    sum = 0; count = 0;
    onStart() { ${onStart} }
    note(event) {
      const text = JSON.stringify([event, this.now(), event.symbol && this.book(event.symbol).bestBid]);
      for (let index = 0; index < text.length; index++) this.sum = (this.sum * 31 + text.charCodeAt(index)) | 0;
      this.count++;
    }
    onTrade(event) { this.note(event); }
    onBar(event) { this.note(event); }
    onCallback(data) { this.note({ data }); }
    onStop() { show({ count: this.count, sum: this.sum }); }`);

describe.skipIf(lacksNats)('a feed of another agent', () => {
  it('gives a flow the same messages as here, and leaves no stream behind', async () => {
    const server = await startNats();
    const feed = bogus('made', 'seed=3,events=3000');
    const here = await runAgent(`${feed}createDataFlow;made;symbols=A,B`);
    const host = await joinAgent(server, 'täglich.feed', feed, { stay: true });
    const there = await joinAgent(server, 'user', 'createDataFlow;made@täglich.feed;symbols=A,B');
    expect(await there.exited).toBe(0);
    expect(there.lines.length).toBeGreaterThan(3000);
    expect(there.lines).toEqual(here.lines);
    await host.stop();
    expect(await (await server.connect()).manager.streams.names().next()).toEqual([]);
  });

  it('merges a dense and a sparse feed in time order, with callbacks and built bars', async () => {
    const server = await startNats();
    const feeds =
      bogus('dense', `events=${WINDOW.messages * 2},interval=1`) + bogus('sparse', 'events=40,interval=200000');
    const files = (at: string) => ({
      'it.ts': digest(`this.requestMarketData('A', 'dense${at}'); this.requestMarketData('B', 'sparse${at}');
        this.createDataFlow(false, 'dense${at};symbols=A:content=BARS:period=10s', 'it');
        this.requestCallbackAfter(70_000, 'late');`),
    });
    const here = await runAgent(feeds + startedStrategy(), { files: files('') });
    await joinAgent(server, 'feed', feeds, { stay: true });
    const there = await joinAgent(server, 'user', startedStrategy(), { files: files('@feed') });
    expect([await there.exited, there.stderr]).toEqual([0, '']);
    expect(there.shown[0].count).toBeGreaterThan(1000);
    expect(there.shown).toEqual(here.shown);
    expect(there.module('sparse@feed').feed!.played).toBe(40);
  });

  it('is held back by a slow consumer, and gives a late one the book first', async () => {
    const server = await startNats();
    const host = await joinAgent(server, 'feed', bogus('made', 'events=400000'), { stay: true });
    const slow = await joinAgent(server, 'slow', 'createDataFlow;made@feed;symbols=A:content=LATEST_TICK', {
      speed: 1e-6,
    });
    await host.ready();
    const { feed } = host.module('metc:mdata:bogus:made');
    await until(() => feed!.played > WINDOW.messages && slow.module('made@feed').waiting >= feed!.played - 1);
    const book = feed!.market.book('A');
    const standing = ['buy', 'sell'].map((side) => book.orders(side));

    const files = {
      'it.ts': strategyFile(`
        onStart() { this.requestMarketData('A', 'made@feed'); }
        onBid() {
          if (this.seen) return;
          this.seen = true;
          show([this.book('A').orders('buy'), this.book('A').orders('sell'), this.book('A').lastPrice]);
        }`),
    };
    const late = await joinAgent(server, 'late', startedStrategy(), { files });
    await until(() => late.shown.length > 0);
    expect(standing[0].length).toBeGreaterThan(0);
    expect(late.shown[0]).toEqual([...standing, book.lastPrice]);
    expect(feed!.played).toBeLessThan(WINDOW.messages * 1.5);
    expect((await slow.send('listModules')).text).toMatch(/made@feed +running +\d+ played +[\d,]{6} behind/);

    await slow.stop();
    expect(await late.exited).toBe(0);
    expect(feed!.played).toBe(400_000);
  });

  it('skips for a consumer that is too far behind a live feed, says so, makes its book whole, and clears that when the feed has gone', async () => {
    const server = await startNats();
    let publish: Publish | undefined;
    const byHand = defineProvider({
      urn: 'metc:mdata:hand',
      description: 'for tests',
      create: (_, context) => liveFeed(context, (given) => ({ watch: () => (publish = given), close() {} })),
    });
    const host = await joinAgent(server, 'feed', started('mdata:hand:live'), { moreProviders: [byHand] });
    const files = { 'it.ts': strategyFile(`onStart() { this.requestMarketData('A', 'live@feed'); }`) };
    const user = await joinAgent(server, 'user', startedStrategy(), { files });
    await until(() => publish);
    const total = MAX_BACKLOG + 5000;
    publish!((writer) => {
      for (let size = 1; size <= total; size++) {
        writer.begin(Date.now());
        writer.level('A', 'buy', 10, size);
      }
    });
    await until(() => user.stderr.includes('were missed'));
    const { feed } = user.module('live@feed');
    const missed = Number(/([\d,]+) messages were missed/.exec(user.stderr)![1].replace(',', ''));
    expect(feed!.played - 1 + missed).toBe(total);
    expect(feed!.market.book('A').levels('buy')).toEqual([{ price: 10, size: total }]);
    expect(host.stderr).toMatch('user is 200,000 messages behind live; it gets no more');
    await host.stop();
    await until(() => user.stderr.includes('waiting for the feed to come back'));
    expect(feed!.market.book('A').levels('buy')).toEqual([]);
  });

  it("carries a message that is larger than the server's limit", async () => {
    const server = await startNats({ config: 'max_payload: 4096' });
    const deep = scriptedFeed([
      ['10:00:00', (writer) => Array.from({ length: 5000 }, (_, id) => writer.add('A', 'buy', id, 1 + id, 1))],
    ]);
    await joinAgent(server, 'feed', started('mdata:scripted:deep'), { stay: true, moreProviders: [deep] });
    const user = await joinAgent(server, 'user', 'createDataFlow;metc:mdata:scripted:deep@feed;symbols=A');
    expect(await user.exited).toBe(0);
    expect(user.messages('bid').map(({ id }) => id)).toEqual([...Array(5000).keys()]);
  });

  it('says plainly what is wrong with an address', async () => {
    const server = await startNats();
    const files = { 'bars.csv': 'Date,Open,High,Low,Close\n2024-01-02,1,2,1,2\n' };
    await joinAgent(server, 'feed', started('mdata:bars:daily', 'file=bars.csv,symbol=ACME'), { stay: true, files });
    const failure = async (flow: string) => {
      const agent = await joinAgent(server, 'user', `createDataFlow;${flow}`);
      expect(await agent.exited).toBe(1);
      return agent.stderr;
    };
    expect(await failure('daily@feed;symbols=ACNE')).toMatch(/run.txt:1: .*no data for ACNE; did you mean ACME/);
    expect(await failure('single@user;symbols=A')).toMatch('user is this agent');
    expect(await failure('daily@feed@more')).toMatch('is no address');
    expect(await failure('daily@no agent')).toMatch('cannot be a name');
    expect((await runAgent('createDataFlow;daily@feed;symbols=A')).stderr).toMatch('needs NATS; add --nats URL');
  });
});

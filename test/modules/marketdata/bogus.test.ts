import { expect, test } from 'vitest';
import { runAgent, startAgent } from '../../support/agent.ts';
import { until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const flow = (options: string, symbols = 'A') =>
  runAgent(`${started('mdata:bogus:feed', options)}createDataFlow;feed;symbols=${symbols}`);

test('a seed repeats its events, times included, and another does not', async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => flow(`seed=${seed},events=1500`)));
  expect(first.summary()).toMatch(/feed +1,500 messages$/m);
  expect(again.stdout).toBe(first.stdout);
  expect(other.stdout).not.toBe(first.stdout);
});

test.each([0, 1, 2])(
  'the book of seed %i is never crossed or locked, and keeps a plausible depth and price',
  async (seed) => {
    const body = `spread = [Infinity, 0]; depth = [Infinity, 0]; price = [Infinity, 0]; events = 0; trades = 0; outside = 0;
    onStart() { this.requestMarketData('A'); }
    note(range, value) { range[0] = Math.min(range[0], value); range[1] = Math.max(range[1], value); }
    look() {
      const book = this.book('A');
      if (book.bestBid && book.bestAsk) this.note(this.spread, book.bestAsk - book.bestBid);
      if (++this.events > 1000) for (const side of ['buy', 'sell']) this.note(this.depth, book.orderCount(side));
    }
    onBid() { this.look(); } onAsk() { this.look(); }
    onTrade({ price }) { this.trades++; this.note(this.price, price); }
    onStop() { show({ ...this }); }`;
    const run = await runAgent(started('mdata:bogus:feed', `seed=${seed},events=30000`) + startedStrategy(), {
      files: { 'it.ts': strategyFile(body) },
    });
    const [{ spread, depth, price, trades }] = run.shown;
    expect(spread[0]).toBeGreaterThan(0.009);
    expect(spread[1]).toBeLessThan(0.5);
    expect(depth[0]).toBeGreaterThan(5);
    expect(depth[1]).toBeLessThan(200);
    expect(trades).toBeGreaterThan(1000);
    expect(price[1] / price[0]).toBeGreaterThan(1.001);
    expect(price[1] / price[0]).toBeLessThan(1.05);
    expect(run.summary()).not.toMatch(/crossed|never added/);
  },
);

test('single is live: it runs on the wall clock until it is stopped', async () => {
  const began = Date.now();
  const agent = startAgent('startModule;metc:mdata:bogus:single\ncreateDataFlow;metc:mdata:bogus:single;symbols=A');
  await until(() => agent.messages().length > 42);
  expect(Date.parse(agent.messages()[0].time)).toBeGreaterThanOrEqual(began - 1000);
  expect(await agent.stop()).toBe(0);
});

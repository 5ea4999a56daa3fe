import { mkdirSync, symlinkSync } from 'node:fs';
import { BarStrategy, crossOver, type Line, sma, Strategy, type Trade } from 'tickwire';
import { runStrategy, type TestEvent } from 'tickwire/testing';
import { expect, test } from 'vitest';
import { startProcess } from './support/cli.ts';
import { ROOT, tempFolder } from './support/folder.ts';

class Dip extends Strategy {
  times: number[] = [];
  override onStart() {
    this.requestMarketData('A', this.getParameter('source') ?? 'nasdaq');
  }
  override onTrade({ price }: Trade) {
    this.times.push(this.now());
    if (price < Number(this.getParameter('below') ?? 10)) this.buy({ symbol: 'A', quantity: 5 });
  }
}
const trade = (price: number, time?: string | number): TestEvent => ({
  type: 'trade',
  symbol: 'A',
  price,
  size: 1,
  time,
});

test.each(['nasdaq', 'metc:mdata:itch:day', 'feed@elsewhere'])(
  'events in, orders out, from the source %s',
  async (source) => {
    const { orders, reports, warnings } = await runStrategy(Dip, [trade(12), trade(10), trade(11)], {
      parameters: { below: 11, source },
    });
    expect(orders).toMatchObject([{ side: 'buy', quantity: 5, time: Date.UTC(2024, 0, 2, 14, 30, 1) }]);
    expect([reports, warnings]).toEqual([[], []]);
  },
);

test('a time is a number, or text that is UTC by default, or a second after the last', async () => {
  const events = [trade(1, 5), trade(1), trade(1, '1970-01-01T00:00:02'), trade(1, '1970-01-01T01:00:03+01:00')];
  expect((await runStrategy(Dip, events)).strategy.times).toEqual([5, 1005, 2000, 3000]);
});

test('bids and asks make the book in which a simulator fills', async () => {
  const events: TestEvent[] = [
    { type: 'ask', symbol: 'A', price: 9, size: 9, id: 1 },
    { type: 'ask', symbol: 'A', price: 9, size: 9, id: 1, action: 'delete' },
    { type: 'ask', symbol: 'A', price: 10, size: 2 },
    { type: 'ask', symbol: 'A', price: 11, size: 9, id: 2 },
    trade(9),
  ];
  const { reports, strategy } = await runStrategy(Dip, events, { broker: 'book', brokerOptions: { cash: 100 } });
  expect(reports.filter(({ lastQuantity }) => lastQuantity > 0).map(({ lastPrice }) => lastPrice)).toEqual([10, 11]);
  expect(strategy.account.cash).toBe(47);
});

test("callbacks run on the events' clock, up to `until`, with or without a request", async () => {
  class Ticker extends Strategy {
    override onStart() {
      this.requestCallbackAfter(60_000);
    }
    override onCallback() {
      this.info('tick');
      this.onStart();
    }
  }
  expect((await runStrategy(Ticker, [trade(1)])).messages).toEqual([]);
  expect((await runStrategy(Ticker, [], { until: '2024-01-02T14:33' })).messages).toHaveLength(3);
});

test('a BarStrategy gets its bars, and the bar simulator fills at the next open', async () => {
  class Cross extends BarStrategy {
    cross!: Line;
    override onStart() {
      const { close } = this.requestBars('A', 'daily');
      this.cross = crossOver(close, sma(close, 3));
    }
    override next() {
      if (this.cross.get(0) > 0) this.buy({ symbol: 'A', quantity: 1 });
    }
  }
  const bars = [5, 4, 3, 2, 6, 7].map((close): TestEvent => ({ type: 'bar', symbol: 'A', close }));
  const { orders, reports } = await runStrategy(Cross, bars, { broker: 'bars' });
  expect(orders).toMatchObject([{ time: Date.UTC(2024, 0, 2, 14, 30, 4) }]);
  expect(reports.at(-1)).toMatchObject({ status: 'filled', lastPrice: 7 });
  expect((await runStrategy(Cross, bars.slice(0, -1))).orders).toHaveLength(1);
});

test.each(['onStart', 'onTrade', 'onStop'] as const)('what %s throws is thrown on', async (handler) => {
  const error = new RangeError('mine');
  class Broken extends Dip {}
  Broken.prototype[handler] = () => {
    throw error;
  };
  await expect(runStrategy(Broken, [trade(1)])).rejects.toBe(error);
});

test('mistakes in a test are named', async () => {
  await expect(runStrategy(Dip, [trade(1), trade(NaN)])).rejects.toThrow('events[1]: its price is NaN');
  await expect(runStrategy(Dip, [trade(1, 2), trade(1, 1)])).rejects.toThrow('events[1]: its time is before');
  await expect(runStrategy(Dip, [], { broker: 'book', brokerOptions: { cahs: 1 } })).rejects.toThrow(
    'did you mean cash?',
  );
  await expect(runStrategy(Dip, [], { parameter: {} } as never)).rejects.toThrow('did you mean parameters?');
  await expect(runStrategy(Date as never, [])).rejects.toThrow('a class that extends Strategy');
  const { warnings } = await runStrategy(Dip, [{ ...trade(1), symbol: 'B' }]);
  expect(warnings).toEqual(['the list of events has no data for A; did you mean B?']);
});

test('the built package shares one Strategy between its two entries', async () => {
  const folder = tempFolder({
    'try.mjs': `import { Strategy } from 'tickwire';
      import { runStrategy } from 'tickwire/testing';
      class Buyer extends Strategy { onStart() { this.buy({ symbol: 'A', quantity: 3 }); } }
      console.log((await runStrategy(Buyer, [])).orders[0].quantity);`,
  });
  mkdirSync(folder.at('node_modules'));
  symlinkSync(ROOT, folder.at('node_modules/tickwire'));
  const run = startProcess(process.execPath, [folder.at('try.mjs')]);
  expect([await run.exited, run.stderr, run.lines]).toEqual([0, '', ['3']]);
});

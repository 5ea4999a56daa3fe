import { expect, test } from 'vitest';
import { runAgent } from '../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../support/commands.ts';

/** Bids of 100 at 9 and 300 at 8, asks of 100 at 11 and 100 at 13, and a trade of 50 at 11. */
const MESSAGES = `34200,1,1,100,90000,1
34200,1,2,300,80000,1
34200,1,3,150,110000,-1
34200,1,4,100,130000,-1
34201,4,3,50,110000,-1
34203,5,0,1,110000,-1
`;
const FILE = 'A_2012-06-21_34200000_57600000_message_1.csv';

/** What the right-hand column of docs/pxs.md gives after a buy of 150 at the market, and a bid of 200 at 9. */
const ROWS = {
  'real.lastPrice': 11,
  'sim.lastPrice': 13,
  'real.tradedVolume': 50,
  'sim.tradedVolume': 200,
  'real.ordersPlaced': 4,
  'sim.ordersPlaced': 6,
  "real.quartile('buy', 2)": 8.5,
  "real.quartile('sell', 4)": 12,
  "sim.quartile('buy', 2)": 9,
  "sim.quartile('sell', 4)": 13,
  "sim.volume('buy')": 600,
  "sim.volume('sell')": 50,
  'sim.volume()': 650,
  'real.weightedAverage()': 9.5,
  'sim.weightedAverage().toFixed(4)': (5750 / 650).toFixed(4),
  "this.matchedVolume('A', 'buy')": 150,
  "this.matchedVolume('A', 'sell')": 0,
  "this.matchedVolume('A')": 150,
  "sim.orderCount('buy')": 3,
  "sim.orders('buy', 2)": [
    { id: 1, price: 9, size: 100 },
    { id: 'T-2', price: 9, size: 200 },
  ],
  "this.account.position('A').quantity": 150,
  'this.account.cash': -1750,
  'this.account.value': -100,
  'this.account.simulatedValue': 200,
  'this.workingOrders().map((order) => [order.orderId, order.side, order.price, order.leavesQuantity])': [
    ['T-2', 'buy', 9, 200],
  ],
  "this.sizeAhead('T-2')": 100,
  'this.now()': Date.parse('2012-06-21T09:30:02-04:00'),
};

test('each counterpart of a PXS function gives what PXS defines', async () => {
  const body = `onStart() { this.requestMarketData('A'); this.requestCallbackAfter(1500, 'trade'); this.requestCallbackAfter(2000); }
    onCallback(step) {
      const [real, sim] = [this.book('A'), this.simulatedBook('A')];
      if (step !== 'trade') return show({ ${Object.keys(ROWS)
        .map((row) => `${JSON.stringify(row)}: ${row}`)
        .join()} });
      this.buy({ symbol: 'A', quantity: 150 });
      this.buy({ symbol: 'A', quantity: 200, orderType: 'limit', price: 9 });
    }`;
  const { shown } = await runAgent(
    started('mdata:lobster:feed', `file=${FILE}`) +
      started('broker:book:sim') +
      startedStrategy('it', { orders: 'sim' }),
    { files: { [FILE]: MESSAGES, 'it.ts': strategyFile(body) } },
  );
  expect(shown).toEqual([ROWS]);
});

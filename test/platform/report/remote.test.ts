import { expect, test } from 'vitest';
import { startCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { dataIn, rowsOf } from './support.ts';

const buyer = (quantity: number) =>
  strategyFile(`onStart() { this.requestMarketData('A', 'feed@desk'); }
    onTrade() { if (!this.bought) this.bought = this.buy({ symbol: 'A', quantity: ${quantity} }); }
    onExecutionReport({ status, quantity }) { if (status === 'filled') show(quantity); }`);

test.skipIf(lacksNats)("a shared broker's report has everyone's fills, and a trader's only its own", async () => {
  const { flags } = await startNats();
  const folder = tempFolder({
    'one.ts': buyer(1),
    'two.ts': buyer(2),
    'desk.txt': started('mdata:bogus:feed', 'interval=2') + started('broker:book:sim', 'cash=1000'),
    'one.txt': startedStrategy('one', { orders: 'sim@desk' }),
    'two.txt': startedStrategy('two', { orders: 'sim@desk' }),
  });
  const start = (name: string) =>
    startCli(['run', `${name}.txt`, '--name', name, '--report', `${name}.html`, ...flags], { cwd: folder.path });
  const [desk, ...traders] = ['desk', 'one', 'two'].map(start);
  for (const trader of traders) await trader.waitFor(() => trader.shown.length > 0);
  await Promise.all(traders.map((trader) => trader.kill('SIGINT')));
  await desk.kill('SIGINT');

  const [ofDesk, ofOne] = ['desk', 'one'].map((name) => dataIn(folder.at(`${name}.html`)));
  const bought = [ofDesk, ofOne].map((data) =>
    rowsOf(data, 'Fills').reduce((sum, { Quantity }) => sum + Number(Quantity), 0),
  );
  expect(bought).toEqual([3, 1]);
  expect([ofDesk.accounts.length, ofOne.accounts.length]).toEqual([2, 1]);
  expect(ofOne.accounts[0].drawdownUnit).toBe('percent');
});

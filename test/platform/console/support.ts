import { request } from 'node:http';
import type { Snapshot } from '../../../platform/console/snapshot.ts';
import { startCli } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

export const [STRATEGY, GATE] = ['metc:strategy:system:it', 'metc:risk:limits:gate'];

/** At each start it rests a buy of 30 at 9.5, and suggests two purchases. The book is 10 against 11. */
const DESK = strategyFile(`symbol = this.getParameter('symbol');
  onStart() { this.requestMarketData(this.symbol, 'feed'); this.requestCallbackAfter(5); }
  onReload() { this.info('new code'); }
  onCallback() {
    const { symbol } = this;
    this.buy({ symbol, quantity: 30, orderType: 'limit', price: 9.5 });
    for (const quantity of [7, 8]) this.suggestTrade({ symbol, side: 'buy', quantity, tradeId: 1 }, 1, symbol);
    this.info('ready with ' + symbol);
  }`);

/** An agent whose feed's next message is a day away, so that nothing moves but by a test's hand. */
export async function startDesk({ symbol = 'A', flags = [] as string[], orders = 'gate', env = {} } = {}) {
  const rows = [
    ['BID', 1000, 10],
    ['ASK', 1000, 11],
    ['TRADE', 1000, 10.5],
    ['TRADE', 86_400_000, 10.5],
  ];
  const folder = tempFolder({
    'it.ts': DESK,
    'book.csv': rows
      .map(([type, time, price]) => `${type},${Date.UTC(2024, 0, 2) + Number(time)},${symbol},,X,${price},100`)
      .join('\n'),
    'run.txt':
      started('mdata:csv:feed', 'file=book.csv') +
      started('broker:book:sim', 'cash=1000') +
      started('risk:limits:gate', 'broker=sim') +
      startedStrategy('it', { orders, parameters: `symbol=${symbol}` }),
  });
  const run = startCli(['run', 'run.txt', '--json', '--speed', '1', '--console', '0', ...flags], {
    cwd: folder.path,
    env,
  });
  await run.waitFor(() => run.messages('log').length > 0 && /console: \S+\n/.test(run.stderr));
  const address = new URL(/console: (\S+)/.exec(run.stderr)![1]);

  const ask = (path: string, headers = {}, body?: string) =>
    new Promise<{ status: number; type: string; text: string }>((resolve, reject) => {
      const options = { method: body === undefined ? 'GET' : 'POST', headers, agent: false };
      const asking = request(address.origin + path, options, (response) => {
        const [status, type] = [response.statusCode!, response.headers['content-type']!];
        response.toArray().then((chunks) => resolve({ status, type, text: Buffer.concat(chunks).toString() }), reject);
      });
      asking.on('error', reject).end(body);
    });
  return Object.assign(run, {
    folder,
    address,
    ask,
    state: async (): Promise<Snapshot> => JSON.parse((await ask(`/state${address.search}`)).text),
    act: async (action: string, target: string) =>
      JSON.parse((await ask(`/action${address.search}`, {}, JSON.stringify({ action, target }))).text),
  });
}

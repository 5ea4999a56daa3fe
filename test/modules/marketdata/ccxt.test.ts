import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { MemoryJournal } from '../../../platform/journal/journal.ts';
import { runAgent, startAgent } from '../../support/agent.ts';
import { runCli, startProcess, until } from '../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { ROOT, tempFolder } from '../../support/folder.ts';
import { startOkx } from './okx-server.ts';
import { LEVELS } from './support.ts';

const feed = (url: string, options = '') => started('mdata:ccxt:feed', `exchange=okx,url=${url}${options}`);
const WATCHER = strategyFile(`${LEVELS}
  onStart() { this.requestMarketData('BTC/USDT'); }
  onTrade({ side, price, size }) { show([side, price, size]); }
  onMarketstat({ status }) { show([status, this.levels('BTC/USDT')]); }
  onStop() { show(this.levels('BTC/USDT')); }`);
const QUOTES = 'createDataFlow;feed;symbols=BTC/USDT:content=LEVEL_2\n';

test('books to a depth, every trade of a burst, and funding', async () => {
  const okx = await startOkx();
  const funding = 'createDataFlow;feed;symbols=BTC/USDT:USDT,ETH/USDT:content=FUNDING\n';
  const agent = startAgent(feed(okx.url, ',depth=2') + QUOTES + funding + startedStrategy(), {
    files: { 'it.ts': WATCHER },
  });
  await okx.book(
    1,
    [
      [100, 1],
      [99, 2],
      [98, 3],
    ],
    [[101, 0.5]],
  );
  await until(() => agent.messages('bid', 'ask').length === 3);
  await okx.book(2, [[100, 0]], [[101, 0.25]]);
  await okx.trades(['buy', 101, 0.25], ['sell', 100, 0.4]);
  await okx.trades(['sell', 100, 0.6]);
  await okx.push('funding-rate', 'BTC-USDT-SWAP', [{ fundingRate: '0.0000123456789', fundingTime: '1700006400000' }]);
  await until(() => agent.shown.length === 3 && agent.messages('funding').length > 0);
  expect(await agent.stop()).toBe(0);
  expect(agent.shown).toEqual([
    ['buy', 101, 0.25],
    ['sell', 100, 0.4],
    ['sell', 100, 0.6],
    [
      [
        [99, 2],
        [98, 3],
      ],
      [[101, 0.25]],
    ],
  ]);
  expect(agent.messages('bid', 'ask')).toHaveLength(6);
  expect(agent.messages('funding')).toMatchObject([
    { symbol: 'BTC/USDT:USDT', rate: 0.0000123456789, fundingTime: expect.stringContaining('2023-11-15T00:00') },
  ]);
  expect(agent.stderr).toContain('okx has no market ETH/USDT; did you mean BTC/USDT?');
});

test('a drop and a gap each clear the book until the next snapshot', async () => {
  const okx = await startOkx();
  const agent = startAgent(feed(okx.url) + QUOTES + startedStrategy(), { files: { 'it.ts': WATCHER } });
  await okx.book(1, [[100, 1]], [[101, 1]]);
  await until(() => agent.messages('ask').length > 0);
  okx.drop();
  await okx.book(1, [[100, 1]], [[102, 2]]);
  await until(() => agent.shown.length === 2);
  await okx.book(5, [[90, 1]], []);
  okx.forgetSubscriptions();
  await okx.book(1, [[95, 1]], []);
  await until(() => agent.shown.length === 4);
  expect(agent.shown).toEqual([
    ['disconnected', [[], []]],
    ['trading', [[[100, 1]], [[102, 2]]]],
    ['disconnected', [[], []]],
    ['trading', [[[95, 1]], []]],
  ]);
  expect(agent.stderr).toMatch(/no connection to okx: .*again in 0.25 s\n.*invalid nonce; trying again in 0.5 s/);
});

test('paper trading is recorded, without the keys, and replays with no exchange', async () => {
  const okx = await startOkx();
  const folder = tempFolder({
    'it.ts': strategyFile(`onStart() { this.requestMarketData('BTC/USDT'); }
      onAsk() { if (!this.order) this.order = this.buy({ symbol: 'BTC/USDT', quantity: 0.75 }); }
      onExecutionReport({ lastQuantity, lastPrice }) { if (lastQuantity) show([lastQuantity, lastPrice]); }`),
  });
  const journal = await FileJournal.openToWrite(folder.at('journal'), () => {});
  const commands =
    feed(okx.url, ',apiKey=${KEY}') + started('broker:book:sim') + startedStrategy('it', { orders: 'true' });
  const agent = startAgent(commands, { folder, journal, variables: { KEY: 'hush-hush' } });
  await okx.book(
    1,
    [],
    [
      [101, 0.5],
      [102, 1],
    ],
  );
  await until(() => agent.shown.length === 2);
  await agent.stop();
  await journal.close();
  expect(agent.shown).toEqual([
    [0.5, 101],
    [0.25, 102],
  ]);
  for (const name of readdirSync(folder.at('journal')))
    expect(readFileSync(folder.at(`journal/${name}`), 'latin1')).not.toContain('hush-hush');
  okx.refusal = { status: 503, body: {} };
  const replay = await runCli(['replay', folder.at('journal')]);
  expect([replay.code, replay.shown]).toEqual([0, agent.shown]);
});

test('a run resumes while the exchange is away, and its data comes when that is back', async () => {
  const okx = await startOkx();
  const journal = new MemoryJournal();
  const first = startAgent(feed(okx.url) + QUOTES, { journal });
  await okx.book(1, [[100, 1]], []);
  await until(() => first.messages('bid').length > 0);
  await first.stop();
  okx.drop();
  okx.refusal = { status: 503, body: {} };
  const resumed = startAgent(feed(okx.url) + QUOTES, { journal });
  expect((await resumed.send('listModules')).ok).toBe(true);
  okx.refusal = undefined;
  await okx.book(1, [[99, 1]], []);
  await until(() => resumed.messages('bid').length === 2);
  expect(resumed.messages('bid')).toMatchObject([{ action: 'delete' }, { price: 99 }]);
});

test('a market that is not there, and a refusal, fail the run with the cause and no key', async () => {
  const okx = await startOkx();
  const typo = await runAgent(`${feed(okx.url)}createDataFlow;feed;symbols=BTCUSDT`);
  expect([typo.code, typo.stderr]).toEqual([1, expect.stringContaining('no data for BTCUSDT; did you mean BTC/USDT?')]);
  okx.refusal = { status: 401, body: { code: '50111', msg: 'Invalid key hush-hush' } };
  const refused = await runAgent(feed(okx.url, ',apiKey=${KEY}'), { variables: { KEY: 'hush-hush' } });
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/could not be loaded: .*Invalid key \*\*\*/),
  ]);
});

test('keys that are refused later fail the feed, which does not try again', async () => {
  const okx = await startOkx();
  const agent = startAgent(feed(okx.url) + QUOTES);
  await okx.push('books', 'BTC-USDT', [], { event: 'error', code: '60005', msg: 'Invalid apiKey' });
  expect(await agent.exited).toBe(1);
  expect(agent.stderr).toContain('see the options apiKey, secret and password');
});

test.each([
  ['exchange=krakn', 'ccxt streams no exchange "krakn"; did you mean kraken?'],
  ['exchange=none,url=http://127.0.0.1/path', 'has to be a scheme, a host and a port'],
])('%s is refused', async (options, cause) => {
  const run = await runAgent(started('mdata:ccxt:feed', options));
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test('without ccxt, it says how to install it', async () => {
  const folder = tempFolder({ 'run.txt': started('mdata:ccxt:feed', 'exchange=none'), 'node_modules/.keep': '' });
  symlinkSync(join(ROOT, 'node_modules/esbuild'), folder.at('node_modules/esbuild'));
  cpSync(join(ROOT, 'dist'), folder.at('dist'), { recursive: true, filter: (path) => !path.endsWith('types') });
  const run = startProcess(process.execPath, [folder.at('dist/tickwire.cjs'), 'run', folder.at('run.txt')], {
    env: { NODE_PATH: '' },
  });
  expect([await run.exited, run.stderr]).toEqual([1, expect.stringContaining('npm install ccxt')]);
});

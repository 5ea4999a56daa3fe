import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const files = {
  'it.ts': strategyFile(
    `onStart() { this.warn('=1+1,"x"\\nnext\\u001b[2J'); this.sell({ symbol: '@A', quantity: 1e-8, orderType: 'limit', price: -2 }); }`,
  ),
};
const toFile = (name) => started('sink:file:out', `file=${name}`) + startedStrategy('it', { output: 'out' });

test('a CSV keeps text as text, and a second run adds to it', async () => {
  const { folder } = await runAgent(toFile('new/out.csv'), { files });
  await runAgent(toFile('new/out.csv'), { folder });
  const rows = parse(readFileSync(folder.at('new/out.csv')), { columns: true });
  expect(rows).toHaveLength(4);
  expect(rows[0]).toMatchObject({ type: 'log', message: `'=1+1,"x"\nnext\u001b[2J` });
  expect(rows[1]).toMatchObject({ symbol: "'@A", quantity: '0.00000001', price: '-2', other: '{"timeInForce":"gtc"}' });
});

test('JSON Lines holds what the system sink prints', async () => {
  const { folder } = await runAgent(toFile('out.jsonl'), { files });
  const written = readFileSync(folder.at('out.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const printed = (await runAgent(startedStrategy(), { files })).messages();
  expect(written).toEqual(printed.map((message) => ({ ...message, time: expect.stringMatching(/^\d{4}-.*Z$/) })));
});

test('a readable line stays one line, and cannot steer the terminal', async () => {
  const { lines } = await runAgent(startedStrategy(), { files, json: false });
  expect(lines.map((line) => line.slice(24))).toEqual([
    'log    warn it: =1+1,"x"\\nnext\\x1b[2J',
    'order  T-1 sell 0.00000001 @A limit -2 (it)',
  ]);
});

test.each([
  ['out.txt', 'has to end in .csv'],
  ['it.ts/out.csv', 'out.csv'],
])('the file %s is refused', async (name, cause) => {
  const run = await runAgent(toFile(name), { files });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test.each([
  ['prices.csv', 'Date,Close\n2020-01-01,5\n'],
  ['settings.json', '{\n  "a": 1\n}\n'],
])('%s holds something else, and is left as it is', async (name, text) => {
  const run = await runAgent(toFile(name), { files: { ...files, [name]: text } });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('so nothing is added')]);
  expect(readFileSync(run.folder.at(name), 'utf8')).toBe(text);
});

test('a line that a crash tore does not spoil the next', async () => {
  const { folder } = await runAgent(toFile('out.jsonl'), { files: { ...files, 'out.jsonl': '{"type":"tra' } });
  const [torn, next] = readFileSync(folder.at('out.jsonl'), 'utf8').split('\n');
  expect([torn, JSON.parse(next).type]).toEqual(['{"type":"tra', 'log']);
});

test('stops, replaces and cancels read as words', async () => {
  const body = `onStart() {
    const { orderId } = this.sell({ symbol: 'A', orderType: 'stop', stopPrice: 9 });
    this.sell({ symbol: 'A', orderType: 'stopLimit', stopPrice: 9, price: 8, timeInForce: 'day' });
    this.sell({ symbol: 'A', orderType: 'stopTrail', trailPercent: 0.07 });
    this.cancelReplace(orderId, { quantity: 2 });
    this.cancelOrder(orderId);
  }`;
  const { lines } = await runAgent(startedStrategy(), { files: { 'it.ts': strategyFile(body) }, json: false });
  expect(lines.map((line) => line.slice(24))).toEqual([
    'order  T-1 sell 1 A stop 9 (it)',
    'order  T-2 sell 1 A stopLimit 8 stop 9 day (it)',
    'order  T-3 sell 1 A stopTrail trail 7% (it)',
    'replace T-1 sell 2 A stop 9 (it)',
    'cancel T-1 (it)',
  ]);
});

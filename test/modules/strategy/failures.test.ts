import { expect, test } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';

const FEED = started('mdata:bogus:feed', 'seed=1,events=2000');
const order = (spec) => strategyFile(`onStart() {\nthis.buy({ symbol: 'A', ${spec} }); }`);

test.each([
  [strategyFile('onStart() {\n  const = 1; }'), /it\.ts:5: Expected identifier/],
  [`import './gone';`, /it\.ts:1: Could not resolve/],
  [strategyFile('').replace('export class', 'class'), /it\.ts: no class It is exported/],
  [strategyFile('').replace('class It', 'class Its'), /did you mean Its\?/],
  ['export class It {}', /has to be a class that extends Strategy/],
  [`\nthrow new Error('early');`, /it\.ts:2: early \(while loading\)/],
  [strategyFile('\nasync onTrade() {}'), /it\.ts:5: onTrade is async, but handlers have to be synchronous/],
  [strategyFile('onBid = async () => {};'), /it\.ts:4: onBid is async/],
  [strategyFile('onStart() { return Promise.resolve(); }'), /a promise was returned/],
  [
    strategyFile(`onStart() { setTimeout(() => this.buy({ symbol: 'A' })); this.requestCallbackAfter(9000); }`),
    /it\.ts:4: an order came from a timer/,
  ],
  [strategyFile('onStart() { throw 42; }'), /threw 42 \(in onStart\)/],
  [strategyFile('\n\nx = null.y;'), /it\.ts:6: TypeError.*in the constructor/],
  [strategyFile(`onStart() { this.book('A').levels('bid'); }`), /it\.ts:4: a side is 'buy' or 'sell'/],
  [strategyFile('onStart() { this.requestCallbackAfter(NaN); }'), /it\.ts:4: a callback's delay/],
  [order('quantity: NaN'), /it\.ts:5: an order's quantity must be a positive number, not NaN/],
  [order('quantity: 0'), /positive number, not 0/],
  [order('quantity: -1'), /positive number, not -1/],
  [order('quantity: 1e-9'), /positive number/],
  [order(`quantity: '5'`), /not "5"/],
  [order('qty: 5'), /no field "qty"/],
  [order(`orderType: 'limit'`), /price is needed/],
  [order(`orderType: 'limt', price: 1`), /did you mean limit\?/],
  [order('price: 5'), /no effect on a market order/],
])('bad strategy %# gets its place and cause', async (file, cause) => {
  const run = await runAgent(startedStrategy(), { files: { 'it.ts': file } });
  expect([run.code, run.messages('order')]).toEqual([1, []]);
  expect(run.stderr).toMatch(cause);
  expect(run.stderr).not.toMatch(/^\s+at /m);
});

test('Java and Ruby are refused by name', async () => {
  const run = await runAgent('createModule;metc:strategy:system;it,It,RUBY,it.rb,,,');
  expect(run.stderr).toContain('RUBY strategies do not run here');
});

test('JavaScript, CommonJS, a default export and UTF-16 all load', async () => {
  const hello = `class It extends Strategy { onStart() { this.warn('é'); } }`;
  const files = {
    'a.js': `const { Strategy } = require('tickwire'); ${hello} module.exports = { It };`,
    'b.mjs': `import { Strategy } from 'tickwire'; export default ${hello}`,
    'c.ts': Buffer.from(`\ufeffimport { Strategy } from 'tickwire';\r\nexport ${hello}`, 'utf16le'),
  };
  const commands = Object.keys(files).map((file) =>
    started(`strategy:system:${file[0]}`, `It,JavaScript,${file},,,metc:sink:system`),
  );
  expect((await runAgent(commands.join(''), { files })).messages('log').map(({ message }) => message)).toEqual([
    'é',
    'é',
    'é',
  ]);
});

test('one that throws stops alone, at the line of its helper', async () => {
  const asks = `n = 0; onStart() { this.requestMarketData('A', 'feed'); } onStop() { show(this.n > 10); }`;
  const files = {
    'help me.ts': `export function help() {\n  throw new RangeError('boom');\n}`,
    'bad.ts': `import { help } from './help me';${strategyFile(`${asks} onTrade() { help(); }`)}`,
    'good.ts': strategyFile(`${asks} onTrade() { this.n++; }`),
  };
  const run = await runAgent(FEED + startedStrategy('bad') + startedStrategy('good'), { files });
  expect([run.code, run.shown]).toEqual([1, [true]]);
  expect(run.stderr).toMatch(/bad failed: .*help me\.ts:2: RangeError: boom \(in onTrade\)/);
});

test.each([
  ['one for one', 'this.sendEvent({});'],
  ['two for one', 'this.sendEvent({}); this.sendEvent({});'],
])('strategies that answer each other %s are stopped', async (_, answer) => {
  const file = strategyFile(
    `onStart() { this.requestCallbackAfter(0); } onCallback() { this.onOther(); } onOther() { ${answer} }`,
  );
  const commands = `${startedStrategy('a', { output: '' })}${startedStrategy('b', { output: 'a' })}`;
  const linker = strategyFile(`onStart() { this.createDataFlow(false, 'a', 'b'); }`);
  const run = await runAgent(commands + startedStrategy('link'), {
    files: { 'a.ts': file, 'b.ts': file, 'link.ts': linker },
  });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('kept answering each other')]);
});

test('callbacks that never let time pass are stopped', async () => {
  const file = strategyFile(
    `onStart() { this.requestMarketData('A', 'feed'); this.onCallback(); } onCallback() { this.requestCallbackAfter(0); }`,
  );
  const run = await runAgent(FEED + startedStrategy(), { files: { 'it.ts': file } });
  expect([run.code, run.stderr]).toEqual([1, expect.stringContaining('while no time passed')]);
});

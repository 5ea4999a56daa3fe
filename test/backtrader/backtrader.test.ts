// Compares Tickwire with results that backtrader 1.9.78 gave. With BACKTRADER=its folder and SEEDS=n, it is run
// on n scenarios of each kind instead; adding RECORD=1 keeps those results.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runAgent } from '../support/agent.ts';
import { started } from '../support/commands.ts';
import { ROOT, tempFolder } from '../support/folder.ts';
import { scenario } from './scenarios.ts';

const here = (name: string) => join(ROOT, 'test/backtrader', name);
const { BACKTRADER, SEEDS, RECORD } = process.env;

function runBacktrader(): [string, unknown][] {
  const names = ['orders', 'timers', 'signals'].flatMap((kind) =>
    Array.from({ length: Number(SEEDS) / (kind === 'orders' ? 1 : 4) }, (_, seed) => `${kind} ${seed}`),
  );
  const output = execFileSync('python3', ['-B', here('peer.py')], {
    input: JSON.stringify(names.map(scenario)),
    env: { ...process.env, PYTHONPATH: BACKTRADER },
    maxBuffer: 2 ** 28,
  });
  const results = JSON.parse(output.toString()).map((result: unknown, index: number) => [names[index], result]);
  if (RECORD) writeFileSync(here('results.jsonl'), results.map((row: unknown) => `${JSON.stringify(row)}\n`).join(''));
  return results;
}

function recorded(): [string, unknown][] {
  const lines = readFileSync(here('results.jsonl'), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line));
}

/** `got`, with each number that is within rounding of the wanted one replaced by that. */
function snapped(got, want) {
  if (typeof got === 'number') return Math.abs(got - want) < 1e-4 ? want : got;
  if (Array.isArray(got)) return got.map((item, index) => snapped(item, want?.[index]));
  if (typeof got !== 'object') return got;
  return Object.fromEntries(Object.entries(got).map(([key, item]) => [key, snapped(item, want?.[key])]));
}

test.for(SEEDS ? runBacktrader() : recorded())('%s', async ([name, want]) => {
  const given = scenario(name);
  const folder = tempFolder({ 'case.json': JSON.stringify(given) });
  const feeds = Object.entries(given.bars).map(([symbol, bars]) => {
    const header = `Date,${String(bars[0][0]).length > 10 ? 'Time,' : ''}Open,High,Low,Close,Volume\n`;
    folder.write(`${symbol}.csv`, header + bars.join('\n').replaceAll(' ', ','));
    return started(`mdata:bars:${symbol.toLowerCase()}`, `file=${symbol}.csv,symbol=${symbol}`);
  });
  const options = Object.entries(given.broker).map((pair) => pair.join('='));
  const strategy = started(
    'strategy:system:it',
    `It,TYPESCRIPT,${here('scripted.ts')},case=${folder.at('case.json')},true,`,
  );
  const run = await runAgent(feeds.join('') + started('broker:bars:sim', options.join()) + strategy, { folder });
  expect(run.code, run.stderr).toBe(0);
  expect(snapped(run.shown[0], want)).toEqual(want);
});

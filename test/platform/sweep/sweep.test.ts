import { describe, expect, test } from 'vitest';
import { runCli, startCli } from '../../support/cli.ts';
import { started } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';
import { desk, valuesOf } from './desk.ts';

const sweep = (folder: { path: string }, flags: string) =>
  runCli(['sweep', 'run.txt', ...flags.split(' ')], { cwd: folder.path });

test('ranks every combination, and runs the best again on a second range', async () => {
  const run = await sweep(
    desk(),
    '--grid SIZE=1:3:1 --grid CASH=1000,1004 --top 2 --retest FROM=2024-01-11 --retest TO=2024-01-20 --json',
  );
  expect(run.code).toBe(0);
  expect(valuesOf(run.messages('result'))).toEqual([
    ['3', '1004', 1028],
    ['3', '1000', 1024],
    ['2', '1004', 1020],
    ['2', '1000', 1016],
    ['1', '1004', 1012],
    ['1', '1000', 1008],
  ]);
  expect(run.messages('result')[1]).toMatchObject({ rank: 2, figures: { totalReturn: 0.024, profitFactor: null } });
  expect(run.messages('retest')).toMatchObject([
    { rank: 1, variables: { SIZE: '3', CASH: '1004', FROM: '2024-01-11' }, value: 980 },
    { rank: 2, value: 976 },
  ]);
  expect(run.lines).toHaveLength(8);
  expect(run.stderr.match(/notice: feed: X.csv/g)).toHaveLength(1);
});

test('shows a table, a heat map and how the ranks change', async () => {
  const run = await sweep(
    desk(),
    '--grid SIZE=1,2 --grid CASH=1000,2000 --rank totalReturn --top 3 --retest FROM=2024-01-11 --retest TO=2024-01-20',
  );
  expect(run.stdout).toMatch(/^The best 3 of 4 runs, by return\n.*\n +1 +2 +1000 +1,016.00 +1.60% /);
  expect(run.stdout).toMatch(/\n +2 +1.60%█ +0.80%░\n/);
  expect(run.stdout).toMatch(/\n1 → 3 +2 +1000 +984.00 +-1.60% /);
});

test("a run does not see what an earlier one left in the strategy's variables", async () => {
  const folder = desk();
  folder.write(
    'it.ts',
    `import { Strategy } from 'tickwire';
let bars = 0;
export class It extends Strategy {
  static fills = 0;
  onStart() { this.requestMarketData('X', 'feed'); }
  onBar() { if (bars++ + It.fills === 0) this.buy({ symbol: 'X', quantity: Number(this.getParameter('size')) }); }
  onExecutionReport() { It.fills++; }
}`,
  );
  const run = await sweep(folder, '--grid SIZE=1:3:1 --jobs 1 --json');
  expect(run.messages('result').map(({ value }) => value)).toEqual([10_024, 10_016, 10_008]);
});

test('a CSV cell never starts a formula', async () => {
  const run = await sweep(desk(), '--grid SIZE=1 --grid LABEL==1+1 --csv');
  expect(run.lines[0]).toMatch(/^type,rank,SIZE,LABEL,value,profit,totalReturn,.*,error$/);
  expect(run.lines[1]).toMatch(/^result,1,1,'=1\+1,10008,8,0.0008,/);
});

test('a run that throws, exits or hangs is reported, and the rest go on', async () => {
  const folder = desk(`if (size === 1) throw new Error('boom'); if (size === 2) process.exit(0); while (size === 3);
     if (It.wasUsed) throw new Error('shared state'); It.wasUsed = true;`);
  const run = await sweep(folder, '--grid SIZE=1:6:1 --timeout 4 --json');
  expect(run.code).toBe(1);
  expect(valuesOf(run.messages('result'))).toEqual([
    ['6', 10048],
    ['5', 10040],
    ['4', 10032],
  ]);
  expect(run.messages('failure').map(({ error }) => error)).toEqual([
    expect.stringMatching(/it.ts:10: boom/),
    expect.stringMatching(/process.exit/),
    expect.stringMatching(/stopped after 4 s/),
  ]);
  expect(run.stderr).toMatch(/^error: SIZE=1: .*boom[^]*6 runs, 3 failed/m);
});

test('a signal ends it with what it has found', async () => {
  const run = startCli(['sweep', 'run.txt', '--grid', 'SIZE=1,2', '--jobs', '1', '--json'], {
    cwd: desk('while (size === 2);').path,
  });
  await run.waitFor(() => run.stderr.includes('notice'));
  expect(await run.kill('SIGINT')).toBe(1);
  expect(valuesOf(run.messages('result'))).toEqual([['1', 10008]]);
  expect(run.stderr).toMatch(/stopped after .* 1 of 2 runs/);
});

describe('is refused', () => {
  const fix = 'createModule;${VENUE:-metc:broker:fix};venue\n';
  test.each([
    ['with a real broker', fix, '--grid SIZE=1,2', /run.txt:7: .*metc:broker:fix is a real broker/],
    ['with one in a later run', fix, '--grid SIZE=1 --grid VENUE=metc:broker:book,metc:broker:fix', /real broker/],
    ['with the broker of another agent', '', '--grid SIZE=1 --set ORDERS=sim@desk', /run.txt:5: .*sim@desk/],

    ['with a variable that the file lacks', '', '--grid SIZE=1 --grid CAHS=1,2', /no \$\{CAHS\}.*did you mean CASH/],
    ['with too large a grid', '', '--grid SIZE=1:1000:1 --grid CASH=1:1000:1', /at most 100,000 runs/],
  ])('%s', async (_, commands, flags, cause) => {
    const run = await sweep(desk('', commands), flags);
    expect([run.code, run.stdout]).toEqual([2, '']);
    expect(run.stderr).toMatch(cause);
  });

  test('with a live feed', async () => {
    const folder = tempFolder({ 'run.txt': `${started('mdata:bogus:live')}createDataFlow;live;symbols=\${SYMBOL}\n` });
    const run = await sweep(folder, '--grid SYMBOL=A,B');
    expect([run.code, run.stderr]).toEqual([
      2,
      'error: a sweep needs runs that end, and metc:mdata:bogus:live is live\n',
    ]);
  });
});

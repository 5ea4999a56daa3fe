import { Subject } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { defineProvider, historicalFeed } from '../../../../index.ts';
import { startAgent } from '../../../support/agent.ts';
import { until } from '../../../support/cli.ts';
import { started, startedStrategy, strategyFile } from '../../../support/commands.ts';

const DAY = 86_400_000;

/** A strategy on daily bars whose closes are 1, 2, 3 and so on. The test says how far they play. */
async function start(body: string, base = 'BarStrategy') {
  const moved = new Subject<void>();
  let [allowed, written, isOver] = [0, 0, false];
  const reader = {
    firstTime: DAY - 1,
    async read(writer) {
      while (written === allowed && !isOver) await new Promise((resolve) => moved.subscribe(resolve));
      // The other symbol's bar moves the clock on, so that the instant of the last one is over.
      for (; written < allowed; written++) {
        for (const [symbol, late] of [
          ['X', -1],
          ['Y', 0],
        ] as const) {
          writer.begin((written + 1) * DAY + late);
          writer.bar(symbol, written + 1, written + 1, written + 1, written + 1, 0);
        }
      }
      return !isOver;
    },
  };
  const steps = defineProvider({
    urn: 'metc:mdata:steps',
    description: '',
    create: (_, context) => historicalFeed(context, () => reader),
  });
  const files = { 'it.ts': strategyFile(body, base) };
  const agent = startAgent(started('mdata:steps:feed') + startedStrategy(), { files, moreProviders: [steps] });
  const finish = () => {
    isOver = true;
    moved.next();
  };
  onTestFinished(finish);
  return {
    async playTo(bar: number) {
      allowed = bar;
      moved.next();
      await until(async () => (await agent.send('listModules'), agent.summary().includes(`${2 * bar} messages`)));
    },
    async reload(newBody: string, newBase = 'BarStrategy') {
      agent.folder.write('it.ts', strategyFile(newBody, newBase));
      return (await agent.send('reloadModule;it')).ok;
    },
    async end() {
      finish();
      expect(await agent.exited, agent.stderr).toBe(0);
      return agent.shown;
    },
  };
}

const showing = (lines: string, options = '{}') => `x = this.requestBars('X', 'feed', ${options}); lines = [${lines}];
  prenext() { show('prenext'); } nextStart() { show('start'); } next() { show(this.lines.map((line) => line.get(0))); }`;

test('history carries over, the same indicator goes on as it is, and new ones are warmed', async () => {
  const run = await start(showing('tw.highest(this.x.close, 1), tw.lowest(this.x.close, 30)', '{ history: 4 }'));
  await run.playTo(40);
  const own = 'tw.indicator(this.x.close, (close) => close - this.x.close.get(3))';
  await run.reload(showing(`tw.lowest(this.x.close, 30), tw.sma(this.x.close, 3), ${own}`, '{ history: 4 }'));
  await run.playTo(41);
  expect((await run.end()).slice(-2)).toEqual([
    [40, 11],
    [12, 40, 3],
  ]);
});

test('an indicator that the history cannot warm brings prenext back, until it is dropped or ready', async () => {
  const run = await start(showing(''));
  await run.playTo(2);
  await run.reload(showing('tw.sma(this.x.close, 4), tw.sma(this.x.close, 500)'));
  await run.playTo(3);
  await run.reload(showing('tw.sma(this.x.close, 4)'));
  await run.playTo(5);
  expect(await run.end()).toEqual(['start', [], 'prenext', 'start', [3.5]]);
});

test('code that fails to start leaves nothing behind', async () => {
  const run = await start(showing('tw.sma(this.x.close, 2)'));
  await run.playTo(2);
  const broken = `onStart() { const { close } = this.requestBars('X'); this.requestBars('X', 'feed', { period: '1y' }); this.addTimer({ when: '10:00' });
    tw.indicator(close, () => { if (this.isBroken) throw new Error('still running'); }); this.isBroken = true; throw new Error('no'); }`;
  expect(await run.reload(broken)).toBe(false);
  await run.playTo(3);
  expect(await run.end()).toEqual(['prenext', 'start', [2.5]]);
});

test("the new code's timers take the place of the old, and fire nothing twice", async () => {
  const timed = (version: number) => `x = this.requestBars('X');
    timer = this.addTimer({ when: '10:00', monthdays: [1, 3] }); onTimer() { show([${version}, this.x.length]); }`;
  const run = await start(timed(1));
  await run.playTo(1);
  await run.reload(timed(2));
  await run.playTo(4);
  expect(await run.end()).toEqual([
    [1, 1],
    [2, 3],
  ]);
});

test('a plain strategy can become a bar strategy, and back', async () => {
  const plain = `onStart() { this.requestMarketData('X'); } onBar({ close }) { show(close); }`;
  const run = await start(plain, 'Strategy');
  await run.playTo(1);
  await run.reload(showing('this.x.close'));
  await run.playTo(3);
  await run.reload(plain, 'Strategy');
  await run.playTo(4);
  expect(await run.end()).toEqual([1, 'start', [3], 4]);
});

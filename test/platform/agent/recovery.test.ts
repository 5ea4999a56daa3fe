import { expect, test } from 'vitest';
import { FileJournal } from '../../../platform/journal/file-journal.ts';
import { runAgent } from '../../support/agent.ts';
import { started, startedStrategy, strategyFile } from '../../support/commands.ts';
import { tempFolder } from '../../support/folder.ts';

const FEED = started('mdata:bogus:feed', 'seed=1,events=3000');

test('a complete run is not run again', async () => {
  const folder = tempFolder({
    'it.ts': strategyFile(
      `onStart() { this.requestMarketData('A', 'feed'); } onTrade() { this.buy({ symbol: 'A' }); }`,
    ),
  });
  const run = async () => {
    const journal = await FileJournal.openToWrite(folder.at('journal'), () => {});
    return runAgent(FEED + startedStrategy(), { folder, journal }).finally(() => journal.close());
  };
  const [first, second] = [await run(), await run()];
  expect(first.messages('order').length).toBeGreaterThan(100);
  expect([second.code, second.stdout]).toEqual([0, '']);
  expect(second.stderr).toContain('complete');
  expect(second.summary()).toBe(first.summary());
});

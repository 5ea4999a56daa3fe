import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startCli, until } from '../../support/cli.ts';
import { tempFolder } from '../../support/folder.ts';
import { lacksNats, startNats } from '../../support/nats.ts';
import { desk, valuesOf } from './desk.ts';

/** With HOLD set, the run of size 2 makes that file, and goes on only once it is gone. */
const HOLDS = `const fs = require('node:fs'), hold = process.env.HOLD;
  if (hold && size === 2) for (fs.writeFileSync(hold, ''); fs.existsSync(hold); ) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);`;
const RESULTS = [
  ['3', 10024],
  ['2', 10016],
  ['1', 10008],
];

describe.skipIf(lacksNats)('a sweep over NATS', () => {
  const sweep = (cwd: string, flags: string[], env = {}) =>
    startCli(['sweep', 'run.txt', '--grid', 'SIZE=1:3:1', '--json', ...flags], { cwd, env });

  test("has a killed worker's run done again, and leaves nothing on the server", async () => {
    const [server, folder] = [await startNats(), desk(HOLDS)];
    const worker = (env: Record<string, string>) =>
      startCli(['sweep-worker', '--jobs', '1', ...server.flags], { cwd: tempFolder().path, env });
    const [doomed, lacking] = [worker({ HOLD: folder.at('held') }), worker({ DATA: 'elsewhere.csv' })];
    const run = sweep(folder.path, ['--jobs', '0', ...server.flags]);
    await run.waitFor(() => existsSync(folder.at('held')));
    await doomed.kill();
    await lacking.waitFor(() => /left to other workers: there is no file elsewhere.csv/.test(lacking.stderr));

    // The next worker has the data in a place of its own, and gets the code from the sweep.
    const data = tempFolder().at('X.csv');
    copyFileSync(folder.at('X.csv'), data);
    for (const name of ['X.csv', 'it.ts']) rmSync(folder.at(name));
    const heir = worker({ DATA: data });
    expect(await run.exited).toBe(0);
    expect(valuesOf(run.messages('result'))).toEqual(RESULTS);
    expect(await heir.kill('SIGTERM')).toBe(0);
    expect(heir.stderr).toMatch(/stopped after 2 runs/);
    const { state } = await (await server.connect()).manager.streams.info('TICKWIRE_SWEEPS');
    expect([state.messages, state.consumer_count]).toEqual([0, 0]);
  });

  test('does its own runs, and outlasts a restart of the server', async () => {
    const [server, folder] = [await startNats(), desk(HOLDS)];
    const run = sweep(folder.path, ['--jobs', '1', ...server.flags], { HOLD: folder.at('held') });
    await run.waitFor(() => existsSync(folder.at('held')));
    await server.kill();
    await run.waitFor(() => run.stderr.includes('is lost'));
    await server.restart();
    await run.waitFor(() => run.stderr.includes('is back'));
    // The run may be given out again, and hold again.
    await until(() => (rmSync(folder.at('held'), { force: true }), run.child.exitCode !== null));
    expect(await run.exited).toBe(0);
    expect(valuesOf(run.messages('result'))).toEqual(RESULTS);
  });
});

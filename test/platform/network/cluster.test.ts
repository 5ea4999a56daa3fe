import { describe, expect, it } from 'vitest';
import { runAgent } from '../../support/agent.ts';
import { runCli, startProcess, until } from '../../support/cli.ts';
import { started } from '../../support/commands.ts';
import { ROOT } from '../../support/folder.ts';
import { lacksNats, startCluster } from '../../support/nats.ts';
import { agentProcess } from '../../support/network.ts';

describe.skipIf(lacksNats)('several servers and agents', () => {
  it(
    'loses nothing when a cluster of three loses the leader of the journal and of the flow',
    { timeout: 120_000 },
    async () => {
      const cluster = await startCluster();
      const feed = started('mdata:bogus:made', 'seed=4,events=60000');
      const flow = (at: string) => `createDataFlow;made${at};symbols=A:content=LATEST_TICK`;
      agentProcess(cluster, 'feed', feed, ['--stay', '--speed', '10'])();
      const user = agentProcess(cluster, 'user', flow('@feed'), ['--journal', 'nats'])();
      await user.waitFor(() => user.lines.length > 10);

      const { manager, connection } = await cluster.servers[0].connect();
      const streams = await manager.streams.list().next();
      expect(streams.map(({ config }) => config.num_replicas)).toEqual([3, 3, 3]);
      const leaderOf = async (name: string) => (await manager.streams.info(name).catch(() => {}))?.cluster?.leader;
      const inbox = streams.find(({ config }) => config.description!.includes('Flows to user'))!.config.name;
      let leader: string | undefined;
      await until(async () => {
        const leaders = await Promise.all([leaderOf('TICKWIRE_JOURNAL_user'), leaderOf(inbox)]);
        if (!leaders.every(Boolean)) return false;
        if (leaders[0] === leaders[1]) return (leader = leaders[0]);
        await connection.request(`$JS.API.STREAM.LEADER.STEPDOWN.${inbox}`).catch(() => {});
      });
      await cluster.servers[Number(leader)].kill();
      const before = user.lines.length;
      await user.waitFor(() => user.lines.length > before + 100);

      expect(await user.kill('SIGTERM')).toBe(0);
      const lines = (await runAgent(feed + flow(''))).lines.slice(0, user.lines.length);
      expect(user.lines).toEqual(lines);
      const journal = await runCli(['journal', 'nats', '--name', 'user', '--json', ...cluster.flags.slice(0, 2)]);
      expect(journal.lines).toEqual(lines);
    },
  );

  it('runs the sample of three agents with one command', async () => {
    const run = startProcess(process.execPath, ['scripts/cluster.mjs'], { cwd: ROOT, env: { SPEED: '400' } });
    expect(await run.exited).toBe(0);
    expect(run.stdout).toMatch(/^trader \| .*filled/m);
    expect(run.stderr).toMatch(/^venue +\|.*account sobi@trader/m);
    expect(run.stderr).not.toMatch(/warning|error/);
  });
});

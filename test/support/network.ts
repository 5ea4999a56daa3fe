import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { Modules } from '../../platform/container/modules.ts';
import { Player } from '../../platform/market/player.ts';
import { Network } from '../../platform/network/network.ts';
import { type AgentOptions, startAgent } from './agent.ts';
import { startCli, until } from './cli.ts';
import { tempFolder } from './folder.ts';
import type { startNats } from './nats.ts';

export type Server = Awaited<ReturnType<typeof startNats>>;

/** An agent in this process, on a connection of its own. */
export async function joinAgent(server: Server, name: string, commands: string, options: AgentOptions = {}) {
  const nats = await server.connect();
  const agent = startAgent(commands, { name, uniqueIds: true, ...options });
  agent.service(Network).nats = nats;
  return Object.assign(agent, {
    ready: () => until(() => agent.service(Player).isReady),
    module: (urn: string) => agent.service(Modules).get(urn)!.module,
  });
}

/** Gives the function that starts an agent as a process, each time with the same file, name and flags. */
export function agentProcess(
  server: { flags: string[] },
  name: string,
  commands: string,
  flags: string[] = [],
  files = {},
) {
  const folder = tempFolder({ ...files, 'run.txt': commands });
  const env = { TICKWIRE_RUNTIME_DIR: folder.at('sockets') };
  const args = ['run', 'run.txt', '--json', '--name', name, ...server.flags, ...flags];
  return Object.assign((...more: string[]) => startCli([...args, ...more], { cwd: folder.path, env }), { folder });
}

/** A way to a server on which acknowledgements can be lost. */
export async function lossyProxy(server: Server) {
  const sockets = new Set<Socket>();
  let victim: string | undefined;
  let losses = 0;
  const proxy = createServer((client) => {
    const upstream = connect(server.port, '127.0.0.1');
    let isDoomed = false;
    client.on('data', (data) => {
      if (victim !== undefined && data.includes(`PUB ${victim}`)) [isDoomed, victim] = [true, undefined];
      upstream.write(data);
    });
    upstream.on('data', (data) => {
      if (!isDoomed) return void client.write(data);
      if (!/\{"stream":"[^"]*", ?"seq"/.test(data.toString('latin1'))) return;
      losses++;
      client.destroy();
    });
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(
        socket
          .setNoDelay()
          .on('error', () => {})
          .on('close', () => other.destroy()),
      );
    }
  });
  await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  });
  return {
    flags: ['--nats', `nats://127.0.0.1:${(proxy.address() as { port: number }).port}`],
    /** The next publish on a subject that begins so is stored, and the connection breaks before it is acknowledged. */
    loseAcknowledgement(subject: string) {
      const before = losses;
      victim = subject;
      return until(() => losses > before);
    },
  };
}

import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { connectNats } from '../../platform/network/connect.ts';
import { fetchNatsServer, findNatsServer, HOW_TO_INSTALL, spawnNatsServer } from '../../scripts/nats-server.mjs';
import { tempFolder } from './folder.ts';

const PROGRAM = findNatsServer() ?? fetchNatsServer();
if (PROGRAM === undefined) {
  if (process.env.TICKWIRE_NO_SKIP) throw new Error(HOW_TO_INSTALL);
  console.warn(`The tests over NATS are skipped. ${HOW_TO_INSTALL}`);
}

/** For `describe.skipIf(lacksNats)`. */
export const lacksNats = PROGRAM === undefined;

export function freePort() {
  return new Promise<number>((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address() as { port: number };
      server.close(() => resolve(port));
    });
  });
}

/** A real nats-server on a free loopback port, which is killed when the test ends. `config` is its file's text. */
export async function startNats({ jetStream = true, config = '' } = {}) {
  const folder = tempFolder({ 'server.conf': config });
  const args = [...(config ? ['-c', folder.at('server.conf')] : []), ...(jetStream ? ['-js', '-sd', folder.path] : [])];
  let server = spawnNatsServer(PROGRAM, args);
  const kill = async () => {
    server.child.kill('SIGKILL');
    await server.exited;
  };
  onTestFinished(kill);
  const port: number = await server.ready;
  const url = `nats://127.0.0.1:${port}`;
  return {
    port,
    url,
    /** For the command line. */
    flags: ['--nats', url],
    kill,
    /** After `kill`: on the same port, with the same store. */
    async restart() {
      server = spawnNatsServer(PROGRAM, args, { port });
      await server.ready;
    },
    /** A connection of the test's own, which is closed when the test ends. */
    async connect() {
      const nats = await connectNats({ url }, 'test');
      onTestFinished(() => nats.connection.close());
      return nats;
    },
  };
}

/** Three servers that make one JetStream cluster. Each has its index as its name. */
export async function startCluster() {
  const ports = await Promise.all([freePort(), freePort(), freePort()]);
  const routes = ports.map((port) => `"nats://127.0.0.1:${port}"`).join(', ');
  const cluster = (port: number) => `cluster { name: test, listen: "127.0.0.1:${port}", routes: [${routes}] }`;
  const servers = await Promise.all(
    ports.map((port, index) => startNats({ config: `server_name: "${index}"\n${cluster(port)}` })),
  );
  return { servers, flags: ['--nats', servers.map(({ url }) => url).join(','), '--nats-replicas', '3'] };
}

// Runs the three agents of commands/cluster on a nats-server of their own, on loopback, until the trader ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { fetchNatsServer, findNatsServer, HOW_TO_INSTALL, spawnNatsServer } from './nats-server.mjs';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const program = findNatsServer() ?? fetchNatsServer();
if (program === undefined) {
  console.error(HOW_TO_INSTALL);
  process.exit(1);
}

// Ctrl-C must reach only this process, which then stops the others in order.
const APART = { detached: process.platform !== 'win32' };
const children = [];
const store = mkdtempSync(join(tmpdir(), 'tickwire-cluster-'));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(store, { recursive: true, force: true, maxRetries: 3 });
});
const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  process.stdout.on('error', resolve);
});

const server = spawnNatsServer(program, ['-js', '-sd', store], APART);
children.push(server.child);
const url = `nats://127.0.0.1:${await server.ready}`;
console.error(`NATS is at ${url}; while they run, try: node dist/tickwire.cjs agents --nats ${url}`);

function startAgent(name, ...flags) {
  const args = ['dist/tickwire.cjs', 'run', `commands/cluster/${name}.txt`, '--nats', url, '--name', name, ...flags];
  const child = spawn(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'], ...APART });
  children.push(child);
  for (const stream of ['stdout', 'stderr']) {
    createInterface(child[stream]).on('line', (line) => process[stream].write(`${name.padEnd(6)} | ${line}\n`));
  }
  return { child, closed: once(child, 'close') };
}

const agents = [
  startAgent('trader', '--remote-control'),
  startAgent('venue', '--stay'),
  startAgent('feed', '--stay', '--speed', process.env.SPEED ?? '100'),
];
await Promise.race([interrupted, ...agents.map(({ closed }) => closed)]);
for (const { child, closed } of agents) {
  child.kill('SIGTERM');
  const [code] = await closed;
  if (code !== 0) process.exitCode = 1;
}
server.child.kill('SIGTERM');
await server.exited;

// Finds nats-server, and starts it on loopback. The tests, the benchmarks and the cluster sample share this.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const PROGRAM = process.platform === 'win32' ? 'nats-server.exe' : 'nats-server';
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tickwire');
const UNPACKED = join(CACHE, 'nats-server');

export const HOW_TO_INSTALL =
  'nats-server 2.9 or later is needed: "apt install nats-server", "brew install nats-server", or see ' +
  'https://docs.nats.io/running-a-nats-service/introduction/installation. Then put it on the PATH, or set NATS_SERVER_BIN.';

/** The program's path, or undefined. Debian puts it in /usr/sbin, which only root has on the PATH. */
export function findNatsServer() {
  if (process.env.NATS_SERVER_BIN) return process.env.NATS_SERVER_BIN;
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  folders.push(join(UNPACKED, 'usr/sbin'), join(UNPACKED, 'usr/bin'));
  return folders.map((folder) => join(folder, PROGRAM)).find((path) => existsSync(path));
}

/** Unpacks Debian's package into the cache folder, which needs no root. Gives the program's path, or undefined. */
export function fetchNatsServer() {
  if (!existsSync('/usr/bin/apt-get')) return undefined;
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'download-'));
  const run = (program, ...args) => execFileSync(program, args, { cwd: work, stdio: 'ignore', timeout: 100_000 });
  try {
    try {
      run('apt-get', 'download', 'nats-server');
    } catch {
      // The system's lists of packages are missing or stale, and only root may renew those.
      mkdirSync(join(work, 'lists/partial'), { recursive: true });
      const own = ['-o', `Dir::State::Lists=${join(work, 'lists')}`, '-o', `Dir::Cache=${work}`];
      run('apt-get', ...own, 'update');
      run('apt-get', ...own, 'download', 'nats-server');
    }
    const deb = readdirSync(work).find((name) => name.endsWith('.deb'));
    run('dpkg', '-x', deb, 'unpacked');
    renameSync(join(work, 'unpacked'), UNPACKED);
  } catch {
    // No network, no such package, or another process was quicker: the search below tells which.
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return findNatsServer();
}

/** Starts a server, on a free port unless one is given. `ready` gives the port once the server takes clients. */
export function spawnNatsServer(program, args, { port = -1, ...options } = {}) {
  const child = spawn(program, ['-a', '127.0.0.1', '-p', String(port), ...args], {
    stdio: ['ignore', 'ignore', 'pipe'],
    ...options,
  });
  const exited = new Promise((resolve) => child.on('close', resolve));
  const ready = new Promise((resolve, reject) => {
    let log = '';
    child.on('error', (error) => reject(new Error(`${program}: ${error.message}. ${HOW_TO_INSTALL}`)));
    child.stderr.setEncoding('utf8').on('data', (text) => {
      if (log.includes('Server is ready')) return;
      log += text;
      if (log.includes('Server is ready')) resolve(Number(/client connections on 127\.0\.0\.1:(\d+)/.exec(log)[1]));
    });
    void exited.then(() => reject(new Error(`nats-server ended before it was ready:\n${log}`)));
  });
  return { child, ready, exited };
}

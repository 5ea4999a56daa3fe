import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf, UserError } from '../model/errors.ts';

/** A folder for sockets that only this user can enter. */
export function runtimeFolder(): string {
  const uid = process.getuid?.();
  // Not TMPDIR: it can differ between the agent's shell and the sender's.
  const folder =
    process.env.TICKWIRE_RUNTIME_DIR || join(uid === undefined ? tmpdir() : '/tmp', `tickwire-${uid ?? 'user'}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = lstatSync(folder);
  if (uid !== undefined && (!stats.isDirectory() || stats.uid !== uid || (stats.mode & 0o077) !== 0)) {
    throw new UserError(
      'this folder has to belong to you and be closed to others; set TICKWIRE_RUNTIME_DIR to use another',
      folder,
    );
  }
  return folder;
}

/** Undefined if nobody listens there. */
export function dial(address: string): Promise<Socket | undefined> {
  return new Promise((resolve, reject) => {
    const socket = connect(address, () => resolve(socket));
    socket.on('error', (error) =>
      ['ENOENT', 'ECONNREFUSED'].includes(codeOf(error) ?? '') ? resolve(undefined) : reject(error),
    );
  });
}

function listen(address: string, onSocket: (socket: Socket) => void): Promise<Server | undefined> {
  return new Promise((resolve, reject) => {
    const server = createServer({ allowHalfOpen: true }, onSocket).unref();
    server.on('error', (error) => (codeOf(error) === 'EADDRINUSE' ? resolve(undefined) : reject(error)));
    server.listen(address, () => resolve(server));
  });
}

/** Undefined if a live process listens there already. The socket file of a dead one is replaced. */
export async function listenExclusively(
  address: string,
  onSocket: (socket: Socket) => void,
): Promise<Server | undefined> {
  const server = await listen(address, onSocket);
  if (server !== undefined || !address.startsWith('/')) return server;
  const owner = await dial(address);
  if (owner !== undefined) return void owner.destroy();
  rmSync(address, { force: true });
  return listen(address, onSocket);
}

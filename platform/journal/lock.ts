import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { listenExclusively, runtimeFolder } from '../control/local-socket.ts';
import { shownPath } from '../files/locate.ts';
import { UserError } from '../model/errors.ts';

/**
 * Makes this process a folder's one writer, and gives the function that ends that.
 * The lock is a listening socket named after the folder's inode, so it dies with its process.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const { dev, ino } = await stat(folder, { bigint: true });
  const name = `tickwire-journal-${dev}-${ino}`;
  // On Linux an abstract socket leaves no file behind, and excludes other users as well.
  const address =
    process.platform === 'linux'
      ? `\0${name}`
      : process.platform === 'win32'
        ? `\\\\.\\pipe\\${name}`
        : join(runtimeFolder(), name);
  const server = await listenExclusively(address, (socket) => socket.destroy());
  if (server === undefined) throw new UserError('another agent is writing this journal', shownPath(folder));
  return () => void server.close();
}

import { readdirSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { CommandResult } from '../agent/dispatcher.ts';
import { seedOf } from '../kernel/random.ts';
import { UserError } from '../model/errors.ts';
import { MAX_COMMAND_LENGTH } from '../script/parse.ts';
import { hint } from '../text/nearest.ts';
import { dial, listenExclusively, runtimeFolder } from './local-socket.ts';

const SUFFIX = '.sock';
/** A socket's path has about 100 bytes in all. */
const MAX_NAME_BYTES = 48;
const MAX_REQUEST_BYTES = 8 * MAX_COMMAND_LENGTH;

/** One line of JSON each way. `folder` is the sender's, for relative paths. */
interface Request {
  readonly command: string;
  readonly folder: string;
}

function addressOf(name: string): string {
  const short = Buffer.byteLength(name) > MAX_NAME_BYTES ? `${name.slice(0, 8)}-${seedOf(name).toString(36)}` : name;
  const path = join(runtimeFolder(), short + SUFFIX);
  return process.platform === 'win32' ? join('\\\\.\\pipe', path) : path;
}

/** Undefined if the other side closes first, or sends too much. */
function readLine(socket: Socket, maxBytes: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    let text = '';
    socket.setEncoding('utf8').on('data', (chunk: string) => {
      text += chunk;
      if (chunk.endsWith('\n')) resolve(text);
      else if (text.length > maxBytes) socket.destroy();
    });
    for (const event of ['end', 'close', 'error']) socket.on(event, () => resolve(undefined));
  });
}

function parseRequest(line: string | undefined): Request | undefined {
  try {
    const request = JSON.parse(line ?? '') as Request;
    return typeof request.command === 'string' && typeof request.folder === 'string' ? request : undefined;
  } catch {
    return undefined;
  }
}

/** Takes commands for the agent `name`. Gives the function that ends that, or undefined if the name is taken. */
export async function serveCommands(
  name: string,
  execute: (command: string, folders: readonly string[]) => Promise<CommandResult>,
): Promise<(() => Promise<void>) | undefined> {
  const answering = new Set<Promise<void>>();
  const answer = async (socket: Socket, { command, folder }: Request): Promise<void> => {
    const result = await execute(command, [folder]);
    await new Promise((sent) => socket.once('close', sent).end(`${JSON.stringify(result)}\n`, () => sent(undefined)));
  };
  const server = await listenExclusively(addressOf(name), (socket) => {
    void readLine(socket, MAX_REQUEST_BYTES).then((line) => {
      const request = parseRequest(line);
      if (request === undefined) return void socket.destroy();
      const answered: Promise<void> = answer(socket, request).then(() => void answering.delete(answered));
      answering.add(answered);
    });
  });
  if (server === undefined) return undefined;
  return async () => {
    server.close();
    // A command that ends the agent still gets its answer, but a stuck one does not hold the exit up.
    await Promise.race([Promise.all(answering), new Promise((done) => setTimeout(done, 1000).unref())]);
  };
}

/** The names of this user's agents on this machine. */
export async function localAgents(): Promise<string[]> {
  const names = readdirSync(runtimeFolder()).flatMap((file) =>
    file.endsWith(SUFFIX) ? file.slice(0, -SUFFIX.length) : [],
  );
  const sockets = await Promise.all(names.map((name) => dial(addressOf(name))));
  for (const socket of sockets) socket?.destroy();
  return names.filter((_, index) => sockets[index] !== undefined);
}

async function onlyAgent(): Promise<string> {
  const names = await localAgents();
  if (names.length === 1) return names[0];
  throw new UserError(
    names.length === 0 ? 'no agent is running on this machine' : `say which agent with --to: ${names.join(', ')}`,
  );
}

/** With no name, the command goes to the only agent there is. */
export async function sendLocally(name: string | undefined, command: string): Promise<CommandResult> {
  const to = name ?? (await onlyAgent());
  const socket = await dial(addressOf(to));
  if (socket === undefined)
    throw new UserError(`no agent ${to} is running on this machine${hint(to, await localAgents())}`);
  socket.write(`${JSON.stringify({ command, folder: process.cwd() } satisfies Request)}\n`);
  const line = await readLine(socket, Infinity);
  socket.destroy();
  if (line === undefined) throw new UserError(`${to} ended before it answered, so the command may or may not have run`);
  return JSON.parse(line) as CommandResult;
}

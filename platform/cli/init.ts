import { existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileError } from '../files/locate.ts';
import { UserError } from '../model/errors.ts';
import { STARTER_COMMANDS, STARTER_STRATEGY, starterConfig } from './starter.ts';
import type { Verb } from './verb.ts';

const CONFIG = 'tsconfig.json';

/** A link that leads nowhere counts too: writing through it would make a file elsewhere. */
const isTaken = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** The declarations beside the running bundle, unless the folder has Tickwire installed and finds its own. */
function typesFor(folder: string): string | undefined {
  const lookedIn = createRequire(resolve(folder, CONFIG)).resolve.paths('tickwire') ?? [];
  const isLocal = (path: string): boolean => resolve(folder, CONFIG).startsWith(resolve(path, '..'));
  if (lookedIn.some((path) => isLocal(path) && existsSync(join(path, 'tickwire')))) return undefined;
  return fileURLToPath(new URL('types', import.meta.url)).replaceAll(sep, '/');
}

function init(folder: string, tell: (line: string) => void): void {
  const files = new Map([
    ['strategy.ts', STARTER_STRATEGY],
    ['run.txt', STARTER_COMMANDS],
  ]);
  const taken = [...files.keys()].filter((name) => isTaken(join(folder, name)));
  if (taken.length > 0)
    throw new UserError(`it has ${taken.join(' and ')} already, so nothing was written; name another folder`, folder);

  const types = typesFor(folder);
  if (isTaken(join(folder, CONFIG))) tell(`${join(folder, CONFIG)} exists already, and is left as it is`);
  else files.set(CONFIG, starterConfig(types));
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of files) writeFileSync(join(folder, name), text, { flag: 'wx' });

  if (types !== undefined && !existsSync(types))
    tell(`for your editor to find the types, run "npm run prepare" in ${resolve(types, '../..')}`);
  const commands = join(folder, 'run.txt');
  tell(`wrote ${[...files.keys()].join(', ')} into ${folder}`);
  tell(`next: tickwire run ${/^[\w./\\:-]+$/.test(commands) ? commands : `"${commands}"`}`);
}

export const initVerb: Verb = (program, { streams }) => {
  program
    .command('init')
    .description('write a starter strategy, a back-test for it and editor settings into a folder')
    .argument('<dir>', 'it is made if need be; no file in it is overwritten')
    .action((folder: string) => {
      try {
        init(folder, (line) => streams.tell(line));
      } catch (error) {
        throw fileError(error, resolve(folder));
      }
    });
};

import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const SOURCE = fileURLToPath(new URL('acceptor.cpp', import.meta.url));
const CACHE = fileURLToPath(new URL('../../../../../node_modules/.cache/tickwire', import.meta.url));
// QuickFIX 1.15's headers have exception specifications, which C++17 dropped.
const FLAGS = ['-std=c++14', '-w', '-lquickfix', '-pthread', '-ldl'];

export const HOW_TO_INSTALL = 'QuickFIX is missing; on Debian or Ubuntu: apt-get install g++ libquickfix-dev';

export function hasQuickFix() {
  const input = '#if !__has_include(<quickfix/Session.h>)\n#error\n#endif\n';
  return spawnSync('g++', ['-E', '-x', 'c++', '-'], { input }).status === 0;
}

/** Compiles the acceptor unless this source has been compiled before, and gives the program's path. */
export async function buildAcceptor() {
  const hash = createHash('sha256').update(readFileSync(SOURCE)).update(FLAGS.join(' ')).digest('hex');
  const program = join(CACHE, `acceptor-${hash.slice(0, 16)}`);
  if (existsSync(program)) return program;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = `${program}.${process.pid}`;
  await promisify(execFile)('g++', [SOURCE, '-o', unfinished, ...FLAGS]);
  renameSync(unfinished, program);
  return program;
}

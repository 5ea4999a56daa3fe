// The `tickwire` executable. It loads main.ts's bundle with the bytecode that the build stored, to start sooner.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const bundlePath = fileURLToPath(new URL('main.js', import.meta.url));
// Bytecode fits only the Node that wrote it. Any other compiles the bundle as usual.
const bytecodePath = `${bundlePath}.${process.version}-${process.platform}-${process.arch}.bytecode`;
const ownRequire = createRequire(import.meta.url);

function readBytecode(): Buffer | undefined {
  try {
    return readFileSync(bytecodePath);
  } catch {
    return undefined;
  }
}

/** The compiler of strategies is a process of its own, so it can start and warm up while the bundle loads. */
function startCompiler(): void {
  // esbuild asks for `crypto`, which is slow to load, only to name temporary files. The cache goes before built-ins.
  const lateCrypto = new Proxy({}, { get: (_, name) => Reflect.get(process.getBuiltinModule('crypto'), name) });
  ownRequire.cache.crypto = { exports: lateCrypto, loaded: true } as NodeJS.Module;
  const { transform } = ownRequire('esbuild') as typeof import('esbuild');
  delete ownRequire.cache.crypto;
  // A compiler that cannot start is reported when a strategy needs it.
  transform('', { loader: 'ts', format: 'cjs', target: 'node20' }).catch(() => {});
}

if (process.argv[2] === 'run' || process.argv[2] === 'sweep') startCompiler();
const script = new Script(readFileSync(bundlePath, 'latin1'), { filename: bundlePath, cachedData: readBytecode() });
if (process.env.TICKWIRE_STORE_BYTECODE)
  process.on('exit', () => writeFileSync(bytecodePath, script.createCachedData()));
(script.runInThisContext() as (require: NodeJS.Require, url: string) => void)(ownRequire, import.meta.url);

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { shownPath } from '../files/locate.ts';
import { decodeText } from '../files/text.ts';
import { seedOf } from '../kernel/random.ts';
import { UserError } from '../model/errors.ts';

/** A user's file with all that it imports, as one script. It is journaled, so that a replay needs no other file. */
export interface Bundle {
  readonly file: string;
  readonly code: string;
  /** Its sources are absolute paths. */
  readonly sourceMap: string;
  /** The user's own files that went into it. */
  readonly inputs: readonly string[];
  /** Of those files' text, to tell when they have changed. */
  readonly fingerprint: number;
}

const LOADERS: Readonly<Record<string, Loader>> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
};
const ownRequire = createRequire(import.meta.url);

/** Reads users' files in the encodings that editors save, which esbuild would take for UTF-8. */
const anyEncoding: Plugin = {
  name: 'any-encoding',
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]s$/ }, ({ path }) =>
      path.includes('node_modules')
        ? undefined
        : { contents: decodeText(readFileSync(path)), loader: LOADERS[extname(path)] },
    );
  },
};

function explain(failure: unknown, file: string): UserError {
  const [first] = (failure as Partial<BuildFailure>).errors ?? [];
  if (first === undefined) return new UserError(String(failure), shownPath(file));
  const { text, location } = first;
  return new UserError(
    text,
    location ? `${shownPath(resolve(dirname(file), location.file))}:${location.line}` : shownPath(file),
  );
}

export async function bundle(file: string): Promise<Bundle> {
  if (LOADERS[extname(file)] === undefined) throw new UserError('code has to be in a .ts or .js file', shownPath(file));
  const folder = dirname(file);
  const { build } = ownRequire('esbuild') as typeof import('esbuild');
  const { outputFiles, metafile } = await build({
    entryPoints: [file],
    absWorkingDir: folder,
    outfile: 'bundle.js',
    write: false,
    bundle: true,
    metafile: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    external: ['tickwire'],
    // The agent's own rxjs serves a file that has none beside it.
    nodePaths: ownRequire.resolve.paths('rxjs') ?? [],
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'silent',
    // Otherwise an import from a half-saved, empty file would quietly be undefined.
    logOverride: { 'import-is-undefined': 'error' },
    plugins: [anyEncoding],
    define: {
      'import.meta.url': JSON.stringify(pathToFileURL(file).href),
      'import.meta.dirname': JSON.stringify(folder),
      'import.meta.filename': JSON.stringify(file),
      __dirname: JSON.stringify(folder),
      __filename: JSON.stringify(file),
    },
  }).catch((failure: unknown) => Promise.reject(explain(failure, file)));

  const output = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))!.text;
  const map = JSON.parse(output('.map')) as { sources: string[] };
  map.sources = map.sources.map((source) => resolve(folder, decodeURIComponent(source)));
  const inputs = Object.keys(metafile.inputs)
    .map((input) => resolve(folder, input))
    .filter((input) => (input === file || !input.includes('node_modules')) && existsSync(input));
  return { file, code: output('.js'), sourceMap: JSON.stringify(map), inputs, fingerprint: fingerprintOf(inputs) };
}

function fingerprintOf(files: readonly string[]): number {
  return seedOf(files.map((file) => readFileSync(file, 'latin1')).join('\0'));
}

/** Whether the files differ from those that were bundled. `file` is where the main one lies now. */
export function hasChanged(bundled: Bundle, file: string): boolean {
  const moved = bundled.inputs.map((input) => resolve(dirname(file), relative(dirname(bundled.file), input)));
  return !moved.every((input) => existsSync(input)) || fingerprintOf(moved) !== bundled.fingerprint;
}

/** The entry file of a package that is installed in or above `folder`, whether it is an ES module or CommonJS. */
export async function resolvePackage(name: string, folder: string): Promise<string | undefined> {
  const { build } = ownRequire('esbuild') as typeof import('esbuild');
  let entry: string | undefined;
  const finder: Plugin = {
    name: 'find-package',
    setup: (plugin) =>
      plugin.onStart(async () => {
        entry = (await plugin.resolve(name, { kind: 'import-statement', resolveDir: folder })).path || undefined;
      }),
  };
  await build({
    stdin: { contents: '' },
    write: false,
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    plugins: [finder],
  });
  return entry;
}

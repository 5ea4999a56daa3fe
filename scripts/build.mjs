// Bundles the command line and the library into dist/. With --types, also writes the declarations.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
  define: { TICKWIRE_VERSION: JSON.stringify(version) },
};

/** Node's own modules that are slow to load and that few runs use. Each of these calls loads its module when it is made. */
const CALLED_LATE = {
  'node:fs/promises': ['mkdir', 'open', 'readdir', 'readFile', 'stat'],
  'node:timers/promises': ['setImmediate', 'setTimeout'],
  'node:zlib': ['crc32'],
};
const lateBuiltins = {
  name: 'late-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' && path in CALLED_LATE ? { path, namespace: 'late' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => ({
      contents: CALLED_LATE[path]
        .map((name) => `export const ${name} = (...args) => process.getBuiltinModule('${path}').${name}(...args);`)
        .join('\n'),
    }));
  },
};

// Few runs need these, so they stay out of the bundle and load on first use.
const LOADED_LATE = ['ccxt', 'csv-parse', 'esbuild', 'iconv-lite', 'nats', 'zod'];
const commandLine = {
  ...common,
  // One CommonJS file starts sooner than a graph of ES modules.
  format: 'cjs',
  external: LOADED_LATE,
  define: { ...common.define, 'import.meta.url': 'BUNDLE_URL' },
};

for (const file of existsSync('dist') ? readdirSync('dist') : [])
  if (file.endsWith('.bytecode')) rmSync(`dist/${file}`);
rmSync('dist/chunks', { recursive: true, force: true });
await Promise.all([import('./build-pages.mjs'), import('./build-grammar.mjs')]);
await Promise.all([
  build({
    ...commandLine,
    entryPoints: ['launcher.ts'],
    outfile: 'dist/tickwire.cjs',
    banner: {
      js: `#!/usr/bin/env node\n'use strict';\nconst BUNDLE_URL = require('node:url').pathToFileURL(__filename).href;`,
    },
  }),
  build({
    ...commandLine,
    entryPoints: ['main.ts'],
    outfile: 'dist/main.js',
    // The launcher calls it as a function, in which import() cannot be used.
    banner: { js: `(function (require, BUNDLE_URL) {'use strict';` },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    // Less to read at each start. --readable keeps the names, for a profile.
    minify: !process.argv.includes('--readable'),
    plugins: [lateBuiltins],
    lineLimit: 200,
    // Only its ES modules let the operators that we do not use be left out.
    alias: { rxjs: resolve('node_modules/rxjs/dist/esm/index.js') },
  }),
  build({
    ...commandLine,
    entryPoints: {
      'bar-parser': 'modules/marketdata/bars/parser-thread.ts',
      'lobster-thread': 'modules/marketdata/lobster/thread.ts',
    },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    banner: { js: `'use strict';\nconst BUNDLE_URL = require('node:url').pathToFileURL(__filename).href;` },
  }),
  build({
    ...common,
    entryPoints: ['index.ts', 'testing.ts'],
    outdir: 'dist',
    format: 'esm',
    packages: 'external',
    // The two have to share one Strategy class.
    splitting: true,
    chunkNames: 'chunks/[hash]',
  }),
]);
// As pure ASCII it loads as one byte a character, with no decoding. esbuild leaves regular expressions unescaped.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync('dist/main.js', readFileSync('dist/main.js', 'utf8').replace(/[\x80-\uffff]/g, escaped));
// The bytecode holds the functions that this run calls.
spawnSync(process.execPath, ['dist/tickwire.cjs', 'run', 'scripts/warm-up.txt'], {
  env: { ...process.env, TICKWIRE_STORE_BYTECODE: '1' },
});
if (process.argv.includes('--types')) execSync('npx tsc -p tsconfig.types.json', { stdio: 'inherit' });

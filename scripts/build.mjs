// Bundles the command line and the library into dist/. With --types, also writes the declarations.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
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

// Few runs need these, so they stay out of the bundle and load on first use.
const LOADED_LATE = ['ccxt', 'csv-parse', 'esbuild', 'iconv-lite', 'nats', 'tinypool', 'zod'];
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
    // Only its ES modules let the operators that we do not use be left out.
    alias: { rxjs: resolve('node_modules/rxjs/dist/esm/index.js') },
  }),
  build({
    ...commandLine,
    entryPoints: {
      'sweep-thread': 'sweep-thread.ts',
      'bar-parser': 'modules/marketdata/bars/parser-thread.ts',
      'lobster-thread': 'modules/marketdata/lobster/thread.ts',
    },
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    banner: { js: `'use strict';\nconst BUNDLE_URL = require('node:url').pathToFileURL(__filename).href;` },
    alias: { rxjs: resolve('node_modules/rxjs/dist/esm/index.js') },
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
// The bytecode holds the functions that this run calls.
spawnSync(process.execPath, ['dist/tickwire.cjs', 'run', 'commands/slicer.txt'], {
  env: { ...process.env, TICKWIRE_STORE_BYTECODE: '1' },
});
if (process.argv.includes('--types')) execSync('npx tsc -p tsconfig.types.json', { stdio: 'inherit' });

// Bundles the command line and the library into dist/. With --types, also writes the declarations.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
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
const LOADED_LATE = ['ccxt', 'csv-parse', 'esbuild', 'iconv-lite', 'nats', 'tinypool'];

await Promise.all([import('./build-pages.mjs'), import('./build-grammar.mjs')]);
await Promise.all([
  // One CommonJS file starts sooner than a graph of ES modules.
  build({
    ...common,
    entryPoints: ['main.ts'],
    outfile: 'dist/tickwire.cjs',
    format: 'cjs',
    external: LOADED_LATE,
    define: { ...common.define, 'import.meta.url': 'BUNDLE_URL' },
    banner: {
      js: `#!/usr/bin/env node\n'use strict';\nconst BUNDLE_URL = require('node:url').pathToFileURL(__filename).href;`,
    },
  }),
  build({ ...common, entryPoints: ['index.ts'], outfile: 'dist/index.js', format: 'esm', packages: 'external' }),
]);
if (process.argv.includes('--types')) execSync('npx tsc -p tsconfig.types.json', { stdio: 'inherit' });

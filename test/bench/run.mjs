// Runs the benchmarks: all of them, or those whose names are given.
// Each NAME.bench.mjs exports an async generator of { what, ratio, atMost or atLeast, detail }, or { what, skipped }.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { here } from './support.mjs';

const all = readdirSync(here('')).flatMap((file) => /^(.*)\.bench\.mjs$/.exec(file)?.[1] ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
if (names.some((name) => !all.includes(name))) {
  console.error(`the benchmarks are: ${all.join(' ')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of names) {
  console.log(`\n${name}`);
  const { default: measure } = await import(`./${name}.bench.mjs`);
  for await (const { what, ratio, atMost, atLeast, detail, skipped } of measure()) {
    if (skipped !== undefined) {
      console.log(`  ${what}: skipped, ${skipped}`);
      continue;
    }
    const isMissed = ratio > (atMost ?? Infinity) || ratio < (atLeast ?? -Infinity);
    const bound = atMost === undefined ? (atLeast === undefined ? '' : `at least ${atLeast}`) : `at most ${atMost}`;
    console.log(
      `  ${what}: ${ratio.toFixed(2)}${bound && ` (${bound}${isMissed ? ', MISSED' : ''})`}\n      ${detail}`,
    );
    if (isMissed) process.exitCode = 1;
  }
}

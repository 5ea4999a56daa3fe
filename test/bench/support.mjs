// What the benchmarks share: whole processes, timed side by side.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/tickwire.cjs');
export const here = (name) => join(ROOT, 'test/bench', name);
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

// Reading more certificates would slow every Node start alike, and so flatter the ratios.
delete process.env.NODE_EXTRA_CA_CERTS;

const folder = mkdtempSync(join(tmpdir(), 'tickwire-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** A path in the run's scratch folder; with `content`, the file is written. */
export function scratch(name, content) {
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Runs a process to its end. Gives its wall time and its output; it throws unless the exit code is 0. */
export function timed(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
    child.on('error', reject).on('close', (code) => {
      if (code === 0) resolve({ seconds: (performance.now() - started) / 1000, ...output });
      else reject(new Error(`${program} ${args.join(' ')} exited ${code}\n${output.stderr}`));
    });
  });
}

export const node = (...args) => timed(process.execPath, args);
export const tickwire = (...args) => node(BIN, ...args);

/** Runs Tickwire, and adds its peak resident memory in MB. */
export async function withPeakMemory(...args) {
  const run = await node('--require', here('peak-memory.cjs'), BIN, ...args);
  return { ...run, megabytes: Math.max(...[...run.stderr.matchAll(/peak-kb (\d+)/g)].map(([, kb]) => kb / 1024)) };
}

export function percentile(values, fraction) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * fraction))];
}

/** Takes turns between the sides, so that a slow spell hits all alike. Gives each side's run of median time. */
export async function sideBySide(sides, rounds = ROUNDS) {
  const runs = Object.fromEntries(Object.keys(sides).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(sides)) runs[name].push(await run());
  }
  const median = (all) => all.toSorted((a, b) => a.seconds - b.seconds)[Math.floor(all.length / 2)];
  return Object.fromEntries(Object.entries(runs).map(([name, all]) => [name, median(all)]));
}

export const seconds = (run) => `${run.seconds.toFixed(3)} s`;

/** The number that `pattern` finds in a run's summary. */
export const figure = ({ stderr }, pattern) => Number(pattern.exec(stderr)?.[1].replaceAll(',', ''));

/** How a run of `withPeakMemory` has grown at ten times the input. */
export function tenfold(name, large, small) {
  const growth = (what, unit, atMost) => ({
    what: `${what} of ${name} at ten times the input`,
    ratio: large[unit] / small[unit],
    atMost,
    detail: `${large[unit].toFixed(2)} and ${small[unit].toFixed(2)} ${unit}`,
  });
  return [growth('time', 'seconds', 11), growth('peak memory', 'megabytes', 1.3)];
}

import { spawn, type SpawnOptions } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { ROOT } from './folder.ts';
import { Printed } from './output.ts';

export const BIN = join(ROOT, 'dist/tickwire.cjs');

/** Waits for a condition; the test's own time limit ends a wait in vain. */
export async function until(holds: () => unknown) {
  let isOver = false;
  onTestFinished(() => void (isOver = true));
  while (!(await holds())) {
    if (isOver) throw new Error(`never true: ${String(holds)}`);
    await sleep(5);
  }
}

/** Starts a program, which is killed when the test ends. */
export function startProcess(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, ...options.env } });
  const printed = new Printed();
  child.stdout?.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  let hasExited = false;
  const exited = new Promise<number | string>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve(code ?? signal!));
  }).finally(() => (hasExited = true));
  const kill = (signal: NodeJS.Signals = 'SIGKILL') => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => void child.kill('SIGKILL'));
  const waitFor = (holds: () => unknown) =>
    until(async () => {
      if (await holds()) return true;
      if (hasExited) throw new Error(`the process ended before ${String(holds)}\n${printed.stderr}`);
      return false;
    });
  return Object.assign(printed, { child, exited, kill, waitFor });
}

/** Starts the built command line. */
export function startCli(args: string[], options: SpawnOptions = {}) {
  return startProcess(process.execPath, [BIN, ...args], options);
}

export async function runCli(args: string[], options: SpawnOptions = {}) {
  const run = startCli(args, options);
  return Object.assign(run, { code: await run.exited });
}

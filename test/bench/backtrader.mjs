// backtrader as a peer. It is found in $BACKTRADER, or wherever Python has it installed.
import { spawnSync } from 'node:child_process';
import { scratch, timed } from './support.mjs';

const env = { ...process.env, PYTHONPATH: process.env.BACKTRADER ?? process.env.PYTHONPATH };

/**
 * Runs a script twice, with the word STDSTATS as Cerebro's option of that name. As it comes, backtrader follows cash,
 * value and trades, as Tickwire always does; the bound is set on that run. `judge` gives the ratio and its detail.
 */
export async function* besideBacktrader(what, atLeast, script, args, judge) {
  if (spawnSync('python3', ['-B', '-c', 'import backtrader'], { env }).status !== 0)
    return yield { what, skipped: 'install backtrader, or set BACKTRADER to its folder' };
  const run = (stdstats) =>
    timed('python3', ['-B', scratch('peer.py', script.replace('STDSTATS', stdstats)), ...args], { env });
  yield { what, atLeast, ...(await judge(() => run('True'))) };
  yield { what: 'the same, with its observers off', ...(await judge(() => run('False'))) };
}

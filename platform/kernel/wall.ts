import type { Time } from '../model/market.ts';

/** The wall clock. Only edges and the agent's driver read it: pure modules ask the agent's `Clock`. */
export function wallTime(): Time {
  return Date.now();
}

/** Milliseconds for measuring spans. It never jumps, and means nothing on its own. */
export function stopwatchMs(): number {
  // Not `performance`, whose first use loads several modules.
  return process.uptime() * 1000;
}

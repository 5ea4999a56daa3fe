// What the journal costs a replay, how fast a run is recovered from it, and how long a reload holds the agent up.
import { match, strictEqual } from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { replay, SOBI, writeDay } from './lobster-day.mjs';
import { BIN, percentile, scratch, seconds, sideBySide, tenfold, tickwire } from './support.mjs';

const MESSAGES = 2_000_000;
const RELOADS = 40;
const JOURNAL = scratch('journal');

function record(day) {
  rmSync(JOURNAL, { recursive: true, force: true });
  return replay(day, SOBI, '--journal', JOURNAL);
}

/** The same command again runs all of the journal's inputs, and checks each order against it. */
const recover = (day) => replay(day, SOBI, '--journal', JOURNAL);

/** Wakes every millisecond, and tells the longest wait between two calls around each reload. */
const SLEEPER = `import { Strategy } from 'tickwire';
export class Sleeper extends Strategy {
  state = { last: 0, longest: 0, reloaded: false };
  onStart() { this.requestCallbackAfter(1); }
  onReload() { this.state.reloaded = true; }
  onCallback() {
    const [state, now] = [this.state, performance.now()];
    if (state.last === 0) console.log('up');
    else state.longest = Math.max(state.longest, now - state.last);
    if (state.reloaded) console.log(state.longest);
    Object.assign(state, { last: now, reloaded: false }, state.reloaded && { longest: 0 });
    this.requestCallbackAfter(1);
  }
}`;

async function reloadPauses() {
  const name = `bench-${process.pid}`;
  const create = `createModule;metc:strategy:system;it,Sleeper,TYPESCRIPT,${scratch('sleeper.ts', SLEEPER)},,,`;
  const flags = ['--name', name, '--journal', scratch('reloads')];
  const agent = spawn(process.execPath, [BIN, 'run', scratch('sleeper.txt', `${create}\nstartModule;it\n`), ...flags]);
  let printed = '';
  agent.stdout.on('data', (text) => (printed += text));
  const exited = once(agent, 'close');
  try {
    await Promise.race([once(agent.stdout, 'data'), exited]);
    for (let count = 0; count < RELOADS; count++) await tickwire('send', 'reloadModule;it', '--to', name);
    match((await tickwire('send', 'listModules', '--to', name)).stdout, /:it +running/);
  } finally {
    agent.kill();
    await exited;
  }
  const pauses = printed.trim().split('\n').slice(1).map(Number);
  strictEqual(pauses.length, RELOADS);
  return pauses;
}

export default async function* measure() {
  const day = writeDay('day', MESSAGES);
  const { plain, recorded, recovered } = await sideBySide({
    plain: () => replay(day, SOBI),
    recorded: () => record(day),
    recovered: () => recover(day),
  });
  const speed = (run, other) => ({
    ratio: other.seconds / run.seconds,
    detail: `SOBI in the simulator on ${day.what}: ${seconds(run)} and ${seconds(other)}`,
  });
  yield { what: 'speed with a journal, against none', ...speed(recorded, plain), atLeast: 0.5 };
  yield { what: 'speed of a recovery, against the run that it recovers', ...speed(recovered, recorded), atLeast: 1 };

  const long = writeDay('long', 10 * MESSAGES);
  await record(long);
  const { longer } = await sideBySide({ longer: () => recover(long) }, 3);
  yield* tenfold('a recovery', longer, recovered);
  for (const path of [long.file, JOURNAL]) rmSync(path, { recursive: true });

  const pauses = await reloadPauses();
  yield {
    what: `the longest pause in ${RELOADS} reloads, in ms`,
    ratio: Math.max(...pauses),
    atMost: 50,
    detail: `the median is ${percentile(pauses, 0.5).toFixed(1)} ms`,
  };
}

// Flows between two agents, beside bare NATS between two processes, on one server.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'nats';
import { findNatsServer, HOW_TO_INSTALL, spawnNatsServer } from '../../scripts/nats-server.mjs';
import { BIN, here, percentile, scratch, sideBySide, tickwire } from './support.mjs';

const EVENTS = 1_000_000;
const TICKS = { count: 3000, warmUp: 1000, everyMs: 2 };
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

// These read the wall's clock, which a real strategy must not.
scratch(
  'probes.ts',
  `import { defineProvider, liveFeed, Strategy } from 'tickwire';
  const result = (value) => console.log('result ' + JSON.stringify(value));

  export class Count extends Strategy {
    count = 0; volume = 0; first = 0; last = 0;
    onStart() { if (this.getParameter('source')) this.requestMarketData('A', this.getParameter('source')); }
    see({ size }) {
      if (this.count++ === 0) this.first = performance.now();
      if (this.count % 100 === 0) this.last = performance.now();
      this.volume += size;
    }
    onBid(event) { this.see(event); }
    onAsk(event) { this.see(event); }
    onTrade(event) { this.see(event); }
    onStop() { result({ count: this.count, volume: this.volume, seconds: (this.last - this.first) / 1000 }); }
  }

  export class Answer extends Strategy {
    onStart() { this.requestMarketData('A', this.getParameter('source')); }
    onTrade({ size }) { this.buy({ symbol: 'A', quantity: size }); }
  }

  const [sent, delays] = [[0], []];
  const ticker = defineProvider({
    urn: 'metc:mdata:ticker',
    description: 'numbered trades',
    create: (_, context) => liveFeed(context, (publish) => {
      let timer;
      const tick = (writer) => { writer.begin(Date.now()); writer.trade('A', 100, sent.push(performance.now()) - 1); };
      return { watch() { timer = setInterval(() => publish(tick), ${TICKS.everyMs}); }, close: () => clearInterval(timer) };
    }),
  });
  const stopwatch = defineProvider({
    urn: 'metc:sink:stopwatch',
    description: 'times each order from its trade to where it would leave the agent',
    create: (_, context) => ({
      receive: ({ quantity }) => context.effect(() => {
        if (quantity !== delays.length + 1) throw new Error('an order is missing');
        if (delays.push(performance.now() - sent[quantity]) === ${TICKS.count}) result(delays);
      }),
    }),
  });
  export default [ticker, stopwatch];`,
);

const started = (type, name, options = '') =>
  `createModule;metc:${type};${name}${options && `,${options}`}\nstartModule;${name}\n`;
const strategy = (name, source, output = '') =>
  started('strategy:system', 'it', `${name},TYPESCRIPT,probes.ts,source=${source},,${output}`);
const FEED = started('mdata:bogus', 'made', `events=${EVENTS}`);
const PROBES = `loadProvider;probes.ts\n${started('mdata:ticker', 'ticks')}${started('sink:stopwatch', 'watch')}`;

const resultIn = (text) => JSON.parse(/^result (.*)\n/m.exec(text)?.[1] ?? 'null');
const perSecond = ({ count, seconds }) => count / seconds;
const rate = (run) => `${Math.round(perSecond(run)).toLocaleString('en-US')}/s`;
const spread = (delays) => [0.5, 0.99].map((fraction) => percentile(delays.slice(TICKS.warmUp), fraction));
const shown = (delays) =>
  spread(delays)
    .map((ms, index) => `${['median', '99th percentile'][index]} ${ms.toFixed(3)} ms`)
    .join(', ');

/** A process that is ended by `stop`, which gives what it printed. */
function start(...args) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const run = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
  const closed = once(child, 'close');
  const kill = () => child.kill();
  process.on('exit', kill);
  return {
    async until(find) {
      while (!find(run.stdout)) await sleep(20).then(() => assert.equal(child.exitCode, null, run.stderr));
      return find(run.stdout);
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await closed;
      return run.stdout;
    },
  };
}

async function bareRate(connection) {
  const counted = connection.subscribe('counted', { max: 1 });
  const event = { type: 'trade', time: 1_704_205_800_000, symbol: 'A', price: 100.25, size: 100 };
  const bytes = Buffer.from(JSON.stringify(event));
  for (let sent = 1; sent <= EVENTS; sent++) {
    connection.publish('ticks', bytes);
    // Or the server cuts off the subscriber as too slow.
    if (sent % 100_000 === 0) await connection.request('echo', '', { timeout: 60_000 });
  }
  for await (const message of counted) return message.json();
}

async function bareDelays(connection) {
  const delays = [];
  while (delays.length < TICKS.count) {
    const sent = performance.now();
    await connection.request('echo', 'tick');
    delays.push(performance.now() - sent);
    await sleep(TICKS.everyMs);
  }
  return delays;
}

async function* measure(url, connection) {
  const run = (name, commands) => ['run', scratch(`${name}.txt`, commands), '--nats', url, '--name', name];
  /** Runs `user` to its end while `host` stays up, and gives the result of whichever has one. */
  async function across(host, user) {
    const hosting = start(BIN, ...run('host', host), '--stay');
    const { stdout } = await tickwire(...run('user', user));
    return resultIn(stdout + (await hosting.stop()));
  }
  const local = resultIn((await tickwire(...run('user', FEED + strategy('Count', 'made')))).stdout);
  const { bare, feed, flow } = await sideBySide(
    {
      bare: () => bareRate(connection),
      feed: () => across(FEED, strategy('Count', 'made@host')),
      flow: () => across(strategy('Count', ''), `${FEED}createDataFlow;made;symbols=A^it@host`),
    },
    ROUNDS,
  );
  for (const [what, remote] of Object.entries({ 'a remote feed': feed, 'a flow into a remote module': flow })) {
    assert.deepEqual([remote.count, remote.volume], [local.count, local.volume]);
    const detail = `${rate(remote)} against ${rate(bare)}`;
    yield {
      what: `${what}, events a second over bare NATS messages`,
      ratio: perSecond(remote) / perSecond(bare),
      atLeast: 0.5,
      detail,
    };
  }

  async function delaysOf(...files) {
    const agents = files.map((commands, index) => start(BIN, ...run(['host', 'user'][index], commands)));
    const delays = await agents[0].until(resultIn);
    await Promise.all(agents.map((agent) => agent.stop()));
    return delays;
  }
  const roundTrip = await bareDelays(connection);
  const ways = {
    'in one agent': await delaysOf(PROBES + strategy('Answer', 'ticks', 'watch')),
    'to a second agent and back': await delaysOf(PROBES, strategy('Answer', 'ticks@host', 'watch@host')),
  };
  for (const [way, delays] of Object.entries(ways)) {
    const detail = `${shown(delays)}; bare: ${shown(roundTrip)}`;
    yield {
      what: `a live tick to its order ${way}, over a bare round trip`,
      ratio: spread(delays)[0] / spread(roundTrip)[0],
      detail,
    };
  }
}

export default async function* () {
  const program = findNatsServer();
  if (program === undefined) return yield { what: 'flows over NATS', skipped: HOW_TO_INSTALL };
  const server = spawnNatsServer(program, ['-js', '-sd', scratch('nats')]);
  try {
    const url = `nats://127.0.0.1:${await server.ready}`;
    const peer = start(here('nats-peer.mjs'), url, String(EVENTS));
    await peer.until((text) => text.includes('ready'));
    const connection = await connect({ servers: url });
    yield* measure(url, connection);
    await Promise.all([connection.close(), peer.stop()]);
  } finally {
    server.child.kill('SIGKILL');
    await server.exited;
  }
}

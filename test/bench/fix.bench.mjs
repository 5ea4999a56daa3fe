// This process is the exchange: it sends a trade over one loopback socket, and waits for the order on the other.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN, percentile, scratch } from './support.mjs';

const WARM_UP = 1000;
const TICKS = 3000;
const PAUSE_MS = 2;
const ALLOWANCE_MS = 0.2;

const FEED = `import { connect } from 'node:net';
import { defineProvider, liveFeed, option } from 'tickwire';
export const ticks = defineProvider({
  urn: 'metc:mdata:ticks',
  description: 'a trade for each number on a socket',
  options: { port: option.number() },
  create: ({ port }, context) => liveFeed(context, (publish) => {
    let socket;
    const trade = (symbol, bytes) => publish((writer) => { writer.begin(Date.now()); writer.trade(symbol, bytes.readDoubleLE(), 1); });
    return {
      watch: (symbol) => void (socket = connect(port, '127.0.0.1').on('data', (bytes) => trade(symbol, bytes))),
      close: () => void socket?.destroy(),
    };
  }),
});`;

const STRATEGY = `import { Strategy } from 'tickwire';
export class Taker extends Strategy {
  onStart() { this.requestMarketData('ABC', 'feed'); }
  onTrade({ symbol, price }) { this.buy({ symbol, quantity: 1, orderType: 'limit', price }); }
}`;

const commands = (feedPort, venuePort) => `loadProvider;${scratch('ticks.ts', FEED)}
createModule;metc:mdata:ticks;feed,port=${feedPort}
createModule;metc:broker:fix;venue,host=127.0.0.1,port=${venuePort},senderCompId=DESK,targetCompId=VENUE,heartbeat=3600
createModule;metc:risk:limits;gate,broker=venue,maxOrderQuantity=10,maxPosition=1000000
createModule;metc:strategy:system;taker,Taker,TYPESCRIPT,${scratch('taker.ts', STRATEGY)},,gate
startModule;feed
startModule;venue
startModule;gate
startModule;taker
`;

async function listen() {
  const server = createServer({ noDelay: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const socket = once(server, 'connection').then(([accepted]) => accepted);
  return { port: server.address().port, socket: socket.finally(() => server.close()) };
}

function speaker(socket) {
  let number = 0;
  return (type, fields = '') => {
    const time = new Date().toISOString().replace(/-|Z/g, '').replace('T', '-');
    const body = `35=${type}|49=VENUE|56=DESK|34=${++number}|52=${time}|${fields}`;
    const text = `8=FIX.4.4|9=${body.length}|${body}`.replaceAll('|', '\x01');
    const sum = Buffer.from(text).reduce((total, byte) => total + byte, 0) % 256;
    socket.write(`${text}10=${String(sum).padStart(3, '0')}\x01`);
  };
}

/** The time of one append and sync of about a journal batch's size, on the journal's disk. */
function timeSync(file) {
  const started = performance.now();
  writeSync(file, Buffer.alloc(512));
  fdatasyncSync(file);
  return performance.now() - started;
}

async function trade(feed, venue) {
  const line = await venue.socket;
  const say = speaker(line);
  await once(line, 'data');
  say('A', '98=0|108=3600|');
  const ticks = await feed.socket;
  const file = openSync(scratch('syncs'), 'a');
  const [latencies, syncs] = [[], []];
  for (let price = 1; price <= WARM_UP + TICKS; price++) {
    await sleep(PAUSE_MS);
    syncs.push(timeSync(file));
    await sleep(PAUSE_MS);
    const [tick, arrived] = [Buffer.from(Float64Array.of(price).buffer), once(line, 'data')];
    const started = performance.now();
    ticks.write(tick);
    const [bytes] = await arrived;
    latencies.push(performance.now() - started);
    const order = Object.fromEntries(
      String(bytes)
        .split('\x01')
        .map((field) => field.split('=')),
    );
    assert.deepEqual([order[35], order[44]], ['D', `${price}`]);
    say('8', `37=${price}|11=${order[11]}|17=${price}|150=F|39=2|55=ABC|54=1|32=1|31=${price}|14=1|151=0|6=${price}|`);
  }
  closeSync(file);
  line.once('data', () => say('5'));
  return [latencies.slice(WARM_UP), syncs.slice(WARM_UP)];
}

export default async function* fix() {
  const [feed, venue] = [await listen(), await listen()];
  const file = scratch('fix.txt', commands(feed.port, venue.port));
  const flags = ['--journal', scratch('fix-journal'), '--name', `bench-${process.pid}`];
  const agent = spawn(process.execPath, [BIN, 'run', file, ...flags], { stdio: ['ignore', 'ignore', 'pipe'] });
  let told = '';
  agent.stderr.on('data', (text) => (told += text));
  const exited = once(agent, 'close');
  const [latencies, syncs] = await Promise.race([trade(feed, venue), exited.then(() => assert.fail(told))]).finally(
    () => agent.kill(),
  );
  await exited;
  assert.match(told, new RegExp(`position ${(WARM_UP + TICKS).toLocaleString('en-US')} ABC`));

  const shown = (times) =>
    `median ${percentile(times, 0.5).toFixed(3)} ms, 99th percentile ${percentile(times, 0.99).toFixed(3)} ms`;
  yield {
    what: `tick to order on the wire, through a gate and the journal, times (two disk syncs + ${ALLOWANCE_MS} ms)`,
    ratio: percentile(latencies, 0.5) / (2 * percentile(syncs, 0.5) + ALLOWANCE_MS),
    atMost: 1,
    detail: `${shown(latencies)}; a sync: ${shown(syncs)}`,
  };
}

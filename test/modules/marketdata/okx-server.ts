import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, Socket } from 'node:net';
import { expect, onTestFinished, vi } from 'vitest';
import { type WebSocket, WebSocketServer } from 'ws';
import { until } from '../../support/cli.ts';

const COMMON = { state: 'live', tickSz: '0.1', lotSz: '0.0001', minSz: '0.0001' };
const INSTRUMENTS = [
  { ...COMMON, instType: 'SPOT', instId: 'BTC-USDT', baseCcy: 'BTC', quoteCcy: 'USDT' },
  {
    ...COMMON,
    instType: 'SWAP',
    instId: 'BTC-USDT-SWAP',
    uly: 'BTC-USDT',
    settleCcy: 'USDT',
    ctVal: '0.01',
    ctType: 'linear',
  },
];

/** Each port that a server of this file has had, and whether it still listens. */
const ports = new Map<number, boolean>();
const strayDials: string[] = [];
const connect = Object.getOwnPropertyDescriptor(Socket.prototype, 'connect')!.value;
// For as long as the test file runs, any other connection is stopped before it is made.
const dials = vi.spyOn(Socket.prototype, 'connect').mockImplementation(function (this: Socket, ...args: unknown[]) {
  const [{ host, port }] = args.flat() as { host?: string; port?: number }[];
  const listens = host === '127.0.0.1' ? ports.get(Number(port)) : undefined;
  if (listens) return connect.apply(this, args);
  if (listens === undefined) strayDials.push(`${host}:${port}`);
  throw new Error('a test may dial only its own server');
});

type Levels = [price: number, size: number][];

/** A server on loopback that speaks the public part of OKX's protocol, version 5. */
export async function startOkx() {
  const subscribers = new Map<string, WebSocket>();
  const state = { refusal: undefined as { status: number; body: object } | undefined };
  const server = createServer((request, response) => {
    const type = new URL(request.url!, 'http://127.0.0.1').searchParams.get('instType');
    const body = state.refusal?.body ?? { code: '0', data: INSTRUMENTS.filter(({ instType }) => instType === type) };
    response.writeHead(state.refusal?.status ?? 200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  const sockets = new WebSocketServer({ server, path: '/ws/v5/public' }).on('connection', (socket) =>
    socket.on('message', (text: Buffer) => {
      if (String(text) === 'ping') return socket.send('pong');
      for (const { channel, instId } of JSON.parse(String(text)).args) subscribers.set(`${channel} ${instId}`, socket);
    }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  ports.set(port, true);
  dials.mockClear();

  const drop = () => {
    subscribers.clear();
    for (const socket of sockets.clients) socket.terminate();
  };
  onTestFinished(() => {
    drop();
    server.close().closeAllConnections();
    ports.set(port, false);
    expect(dials).toHaveBeenCalled();
    expect(strayDials).toEqual([]);
  });
  /** Waits for a subscription, and sends to it. */
  const push = async (channel: string, instId: string, data: object[], more = {}) => {
    await until(() => subscribers.has(`${channel} ${instId}`));
    const rows = data.map((row) => ({ instId, ts: '1700000000000', ...row }));
    subscribers.get(`${channel} ${instId}`)!.send(JSON.stringify({ arg: { channel, instId }, data: rows, ...more }));
  };
  const rowsOf = (levels: Levels) => levels.map(([price, size]) => [`${price}`, `${size}`, '0', '1']);
  return Object.assign(state, {
    url: `http://127.0.0.1:${port}`,
    drop,
    push,
    forgetSubscriptions: () => subscribers.clear(),
    /** The first of a `sequence` is a snapshot. */
    book: (sequence: number, bids: Levels, asks: Levels) =>
      push(
        'books',
        'BTC-USDT',
        [{ bids: rowsOf(bids), asks: rowsOf(asks), seqId: sequence, prevSeqId: sequence - 1 || -1 }],
        {
          action: sequence === 1 ? 'snapshot' : 'update',
        },
      ),
    trades: (...trades: [side: string, price: number, size: number][]) =>
      push(
        'trades',
        'BTC-USDT',
        trades.map(([side, price, size], id) => ({ tradeId: `${id}`, side, px: `${price}`, sz: `${size}` })),
      ),
  });
}

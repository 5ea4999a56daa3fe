import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { CommandResult } from '../agent/dispatcher.ts';
import { codeOf, describeError, UserError } from '../model/errors.ts';
import { pageTemplate } from '../pages/template.ts';
import { AnswerCache } from './answer-cache.ts';
import { refusalOf } from './guard.ts';
import { METRICS_TYPE } from './metrics.ts';
import type { Snapshot } from './snapshot.ts';

export const MAX_CONNECTIONS = 64;
export const MAX_BODY_BYTES = 4096;
const IDLE_MS = 30_000;
const LAST_ANSWERS_MS = 1000;
const LOOPBACK = '127.0.0.1';
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "frame-ancestors 'none'",
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

/** What the server serves. */
export interface ConsoleSource {
  snapshot(book: string): Snapshot;
  metrics(): string;
  /** `request` is whatever JSON was posted. */
  act(request: unknown): Promise<CommandResult>;
}

export interface ConsoleServer {
  /** With the token in it. */
  readonly address: string;
  close(): Promise<void>;
}

type Answer = readonly [status: number, type: string, body: string | Buffer];
type Route = (request: IncomingMessage, query: URLSearchParams) => Answer | Promise<Answer>;

const plain = (status: number, text: string): Answer => [status, 'text/plain; charset=utf-8', `${text}\n`];

function routesOf(source: ConsoleSource): Map<string, Route> {
  const page = pageTemplate('console');
  const cache = new AnswerCache();
  const state: Route = (_, query) => {
    const book = query.get('book') ?? '';
    return [200, 'application/json', cache.get(`state ${book}`, () => JSON.stringify(source.snapshot(book)))];
  };
  const action: Route = async (request) => {
    if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES))
      return plain(413, `An action needs a Content-Length of at most ${MAX_BODY_BYTES} bytes.`);
    let posted: unknown;
    try {
      posted = JSON.parse(Buffer.concat((await request.toArray()) as Buffer[]).toString());
    } catch {
      return plain(400, 'An action is JSON.');
    }
    const result = await source.act(posted);
    cache.clear();
    return [200, 'application/json', JSON.stringify(result)];
  };
  return new Map<string, Route>([
    ['GET /', () => [200, 'text/html; charset=utf-8', page]],
    ['GET /state', state],
    ['GET /metrics', () => [200, METRICS_TYPE, cache.get('metrics', () => source.metrics())]],
    ['POST /action', action],
  ]);
}

/** Browsers ask for each snapshot when they are ready for it, so nothing queues up for a slow one. */
export async function serveConsole(port: number, token: string, source: ConsoleSource): Promise<ConsoleServer> {
  const [{ createServer }, { hash, timingSafeEqual }] = await Promise.all([import('node:http'), import('node:crypto')]);
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
  const isToken = (text: string): boolean => timingSafeEqual(digest(text), digest(token));
  const routes = routesOf(source);
  const answer = async (request: IncomingMessage): Promise<Answer> => {
    const [path, search] = (request.url ?? '').split(/\?(.*)/s);
    const query = new URLSearchParams(search);
    const refusal = refusalOf(request.headers, query, isToken);
    if (refusal !== undefined) return plain(...refusal);
    const route = routes.get(`${request.method === 'HEAD' ? 'GET' : request.method} ${path}`);
    return route === undefined ? plain(404, 'There is no such page.') : route(request, query);
  };

  const server = createServer((request, response) => {
    void answer(request)
      .catch((error: unknown) => plain(500, describeError(error)))
      .then(([status, type, body]) => {
        const more =
          status === 200 ? {} : { connection: 'close', ...(status === 401 && { 'www-authenticate': 'Bearer' }) };
        response.writeHead(status, { ...HEADERS, ...more, 'content-type': type }).end(body);
      });
  });
  server.maxConnections = MAX_CONNECTIONS;
  server.timeout = IDLE_MS;
  // The listener stays, so that a later error of the server cannot end the agent.
  await new Promise<void>((resolve, reject) => server.on('error', reject).listen(port, LOOPBACK, resolve)).catch(
    (error: unknown) => {
      const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use; 0 takes any free one' : describeError(error);
      throw new UserError(cause, `--console ${port}`);
    },
  );
  return {
    address: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      // A command that ends the agent still gets its answer, but a stuck browser does not hold the exit up.
      const timer = setTimeout(() => server.closeAllConnections(), LAST_ANSWERS_MS);
      await new Promise((closed) => server.close(closed));
      clearTimeout(timer);
    },
  };
}

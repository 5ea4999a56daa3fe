import type { Exchange } from 'ccxt';
import { codeOf, describeError, UserError } from '../../../platform/model/errors.ts';
import { printable, quote } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';

const MAX_CAUSE_LENGTH = 300;

/** One of ccxt's exchanges, set up as the user asked. */
export interface ExchangeMaker {
  readonly id: string;
  /** A new client, which has dialled nothing yet. */
  make(): Exchange;
  /** Trying again will not help. */
  isFatal(error: unknown): boolean;
  /** One of ccxt's errors as a short line with no secret in it: they quote requests and answers. */
  describe(error: unknown): string;
}

export function parseOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`)
    throw new UserError('has to be a scheme, a host and a port and no more, as in https://example.org:8443');
  return url.origin;
}

/** ccxt's tree of addresses, with each one's path moved to `origin`. */
function movedTo(origin: string, urls: unknown): unknown {
  if (typeof urls === 'string')
    return urls.replace(/^(http|ws)s?:\/\/[^/]*/, (_, scheme: string) => origin.replace('http', scheme));
  if (typeof urls !== 'object' || urls === null) return urls;
  return Object.fromEntries(Object.entries(urls).map(([name, url]) => [name, movedTo(origin, url)]));
}

/**
 * ccxt does not await a subscription that its rate limit has held back. If the line is down by then, the rejection
 * would end the process, although the drop itself reaches us through the watch calls.
 */
function guardSends(exchange: Exchange): void {
  const onConnected = exchange.onConnected.bind(exchange);
  exchange.onConnected = (client, ...rest) => {
    const send = client.send.bind(client);
    client.send = (message: unknown) => {
      const sent = send(message);
      sent.catch(() => {});
      return sent;
    };
    onConnected(client, ...rest);
  };
}

async function loadCcxt(): Promise<typeof import('ccxt')> {
  try {
    return await import('ccxt');
  } catch (error) {
    if (!codeOf(error)?.endsWith('MODULE_NOT_FOUND')) throw error;
    throw new UserError(
      'this feed needs the package ccxt: run "npm install ccxt" where tickwire is installed, with -g if that is global',
    );
  }
}

export async function exchangeMaker(
  name: string,
  credentials: Readonly<Record<string, string>>,
  origin: string | undefined,
): Promise<ExchangeMaker> {
  const { pro, AuthenticationError, NotSupported } = await loadCcxt();
  const id = name.toLowerCase();
  const classes = pro as unknown as Record<string, new (config: object) => Exchange> & { exchanges: string[] };
  if (!classes.exchanges.includes(id))
    throw new UserError(`ccxt streams no exchange ${quote(name)}${hint(name, classes.exchanges)}`);
  const secrets = Object.values(credentials).flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []));
  return {
    id,
    make() {
      const exchange = new classes[id]({ ...credentials });
      if (origin !== undefined) exchange.urls.api = movedTo(origin, exchange.urls.api) as typeof exchange.urls.api;
      guardSends(exchange);
      return exchange;
    },
    isFatal: (error) => error instanceof AuthenticationError || error instanceof NotSupported,
    describe(error) {
      const cause = secrets.reduce((text, secret) => text.replaceAll(secret, '***'), describeError(error));
      const advice = error instanceof AuthenticationError ? '; see the options apiKey, secret and password' : '';
      return `${printable(cause.slice(0, MAX_CAUSE_LENGTH).trim())}${advice}`;
    },
  };
}

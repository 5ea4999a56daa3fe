import type { IncomingHttpHeaders } from 'node:http';
import { UsageError } from '../model/errors.ts';

export const TOKEN_VARIABLE = 'TICKWIRE_CONSOLE_TOKEN';
/** Any port will do, since a tunnel may put the console on another. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

/** The token that the environment gives, so that a scraper can keep it, or else a random one. */
export function chooseToken(given: string | undefined): string {
  if (!given) return Buffer.from(crypto.getRandomValues(new Uint8Array(16))).toString('hex');
  if (/^[\w-]{16,128}$/.test(given)) return given;
  throw new UsageError(`${TOKEN_VARIABLE} has to be 16 to 128 letters, digits, "-" or "_"`);
}

/** Why a request is refused, if it is. */
export function refusalOf(
  { host = '', origin, authorization }: IncomingHttpHeaders,
  query: URLSearchParams,
  isToken: (text: string) => boolean,
): [status: number, reason: string] | undefined {
  // Another site's name can be made to point at this machine.
  if (!OWN_HOST.test(host)) return [403, 'The console answers only to 127.0.0.1 and localhost.'];
  if (origin !== undefined && origin !== `http://${host}`)
    return [403, 'The console takes no requests from other sites.'];
  if (isToken(/^Bearer (.*)$/i.exec(authorization ?? '')?.[1] ?? query.get('token') ?? '')) return undefined;
  return [401, 'The token is missing or wrong. Open the address that the agent printed when it started.'];
}

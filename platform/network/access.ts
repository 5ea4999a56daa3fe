import { readFileSync } from 'node:fs';
import type { PeerCertificate } from 'node:tls';
import type * as Client from 'nats';
import { fileError, locate, shownPath } from '../files/locate.ts';
import { UsageError, UserError } from '../model/errors.ts';

export type ClientLibrary = Omit<typeof Client, 'default'>;

/** Where NATS is, and who we are to it. */
export interface NatsAccess {
  /** One URL, or several with commas between them. It may hold `user:password@` or `token@`. */
  readonly url: string;
  readonly credentialsFile?: string | undefined;
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly token?: string | undefined;
  readonly caFile?: string | undefined;
  readonly certFile?: string | undefined;
  readonly keyFile?: string | undefined;
  /** How many servers keep each stream that we make. */
  readonly replicas?: number | undefined;
}

const DEFAULT_PORT = 4222;

function parseUrls({ url }: NatsAccess): URL[] {
  // A comma before the last "@" of a URL is part of its password.
  return url.split(/,(?![^/]*@)/).map((text) => {
    const parsed = URL.parse(text.includes('://') ? text.trim() : `nats://${text.trim()}`);
    if (parsed?.hostname && ['nats:', 'tls:'].includes(parsed.protocol)) return parsed;
    // The text is not shown, since it may hold a password.
    throw new UsageError('--nats takes a URL such as nats://127.0.0.1:4222 or tls://USER:PASSWORD@HOST:4222');
  });
}

/** Each server as `host:port`, with no secret in it. */
export function serversOf(access: NatsAccess): string[] {
  return parseUrls(access).map(({ hostname, port }) => `${hostname}:${port || DEFAULT_PORT}`);
}

function readText(written: string | undefined): string | undefined {
  if (written === undefined) return undefined;
  const path = locate(written, []);
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw fileError(error, path);
  }
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return text;
  }
}

function authenticatorFrom(path: string, client: ClientLibrary): Client.Authenticator {
  const text = readText(path)!;
  const seed = /\bSU[A-Z2-7]{56}\b/.exec(text)?.[0];
  const jwt = /\beyJ[\w-]+\.[\w-]+\.[\w-]+/.exec(text)?.[0];
  try {
    client.nkeys.fromSeed(Buffer.from(seed ?? ''));
  } catch {
    throw new UserError("this is no NATS credentials file: it has no user's NKey seed", shownPath(path));
  }
  return jwt ? client.jwtAuthenticator(jwt, Buffer.from(seed!)) : client.nkeyAuthenticator(Buffer.from(seed!));
}

/** The client takes a server that it dials by its address for "localhost", so those that were named count instead. */
function identityCheck(urls: readonly URL[]): (host: string, certificate: PeerCertificate) => Error | undefined {
  const { checkServerIdentity } = process.getBuiltinModule('node:tls');
  const named = urls.map(({ hostname }) => hostname.replace(/^\[|]$/g, ''));
  return (host, certificate) => {
    const errors = (host === 'localhost' ? named : [host]).map((name) => checkServerIdentity(name, certificate));
    return errors.includes(undefined) ? undefined : errors[0];
  };
}

/** The client's options for who we are, and for TLS. What the URL holds goes before the environment's. */
export function securityOptions(access: NatsAccess, client: ClientLibrary): Client.ConnectionOptions {
  const urls = parseUrls(access);
  const { username = '', password = '' } = urls.find((url) => url.username !== '') ?? {};
  const [named, pass] = [decoded(username), decoded(password) ?? access.password];
  const user = named === undefined ? access.user : pass === undefined ? undefined : named;
  const token = user === undefined ? (named ?? access.token) : undefined;
  if ((access.certFile === undefined) !== (access.keyFile === undefined))
    throw new UsageError('--nats-cert and --nats-key go together');
  const [ca, cert, key] = [access.caFile, access.certFile, access.keyFile].map(readText);
  const needsTls = (ca ?? cert) !== undefined || urls.some(({ protocol }) => protocol === 'tls:');
  return {
    ...(user !== undefined && { user, pass }),
    ...(token !== undefined && { token }),
    ...(access.credentialsFile !== undefined && { authenticator: authenticatorFrom(access.credentialsFile, client) }),
    ...(needsTls && { tls: { ca, cert, key, checkServerIdentity: identityCheck(urls) } as Client.TlsOptions }),
  };
}

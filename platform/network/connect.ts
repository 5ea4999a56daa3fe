import type * as Client from 'nats';
import { codeOf, describeError, UserError } from '../model/errors.ts';
import { type NatsAccess, securityOptions, serversOf } from './access.ts';
import { Nats } from './nats.ts';

export type { Nats };

const CONNECT_TIMEOUT_MS = 3000;
const REDIAL_MS = 200;
/** Three pings with no answer end a connection, and the next server is tried. */
const PING_MS = 2000;
const OLDEST_VERSION = [2, 9];
const NOT_FOR_ACCOUNT = 10_039;

function causeOf(error: unknown, { user, token, authenticator, tls }: Client.ConnectionOptions): string {
  const { chainedError = error, message = '' } = (error ?? {}) as Partial<Client.NatsError>;
  const code = codeOf(error) ?? '';
  if (/^AUTH|^ACCOUNT_EXPIRED/.test(code)) {
    return (user ?? token ?? authenticator) !== undefined
      ? 'the server refused the credentials'
      : 'the server refused us, for it wants credentials; give --nats-creds, --nats-user and --nats-password, or --nats-token';
  }
  if (code === 'CONNECTION_REFUSED') return 'cannot connect: no server listens there. "nats-server -js" starts one';
  if (/TIMED?OUT/.test(code)) {
    const silence = `cannot connect: no NATS server answered within ${CONNECT_TIMEOUT_MS / 1000} s`;
    // A server hangs up in silence on a client whose certificate it does not take.
    return tls ? `${silence}; if it checks clients' certificates, see --nats-cert and --nats-key` : silence;
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return 'cannot connect: there is no such host';
  if (code === 'SERVER_OPT_NA') return 'TLS was asked for, and the server does not offer it';
  if (/UNABLE_TO|SELF_SIGNED/.test(code)) return `TLS failed: ${message}; --nats-ca names the authority to trust`;
  if (/TLS|SSL|CERT/.test(code)) return `TLS failed: ${(chainedError as { reason?: string }).reason ?? message}`;
  if (message.includes('unexpected response')) return 'cannot connect: what listens there is not a NATS server';
  return `cannot connect: ${describeError(chainedError)}`;
}

/** `name` is what the server's monitoring shows. It throws a plain `UserError` within seconds. */
export async function connectNats(access: NatsAccess, name: string): Promise<Nats> {
  const servers = serversOf(access);
  const place = `NATS at ${servers.join(', ')}`;
  const client = await import('nats');
  const security = securityOptions(access, client);
  const connection = await client
    .connect({
      ...security,
      servers,
      name,
      timeout: CONNECT_TIMEOUT_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: REDIAL_MS,
      pingInterval: PING_MS,
      maxPingOut: 3,
      noAsyncTraces: true,
    })
    .catch((error: unknown) => {
      throw new UserError(causeOf(error, security), place);
    });
  const manager = await connection.jetstreamManager({ checkAPI: false, timeout: CONNECT_TIMEOUT_MS });
  return new Nats(client, connection, manager, place, access.replicas ?? 1);
}

/** Throws unless the server has JetStream, in a version that we can use. */
export async function requireJetStream({ connection, manager, place }: Nats): Promise<void> {
  const { version = '', jetstream } = connection.info ?? {};
  const [major, minor] = version.split('.').map(Number);
  if ((major - OLDEST_VERSION[0] || minor - OLDEST_VERSION[1]) < 0)
    throw new UserError(`the server is version ${version}; it has to be ${OLDEST_VERSION.join('.')} or later`, place);
  try {
    await manager.getAccountInfo();
  } catch (error) {
    const { code, api_error: refusal } = error as Client.NatsError;
    if (refusal?.err_code === NOT_FOR_ACCOUNT) throw new UserError('JetStream is not enabled for this account', place);
    if (code === 'PERMISSIONS_VIOLATION') throw new UserError('this user is not permitted to use JetStream', place);
    // Anything else from a server with JetStream is a cluster that has yet to elect its leader.
    if (!jetstream && refusal === undefined)
      throw new UserError('the server has no JetStream; start it as "nats-server -js"', place);
  }
}

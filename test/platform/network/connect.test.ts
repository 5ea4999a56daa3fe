import { execFileSync } from 'node:child_process';
import { createServer } from 'node:net';
import { nkeys } from 'nats';
import { describe, expect, it, onTestFinished } from 'vitest';
import { describeError } from '../../../platform/model/errors.ts';
import type { NatsAccess } from '../../../platform/network/access.ts';
import { connectNats, requireJetStream } from '../../../platform/network/connect.ts';
import { tempFolder } from '../../support/folder.ts';
import { freePort, lacksNats, startNats } from '../../support/nats.ts';

async function outcome(access: NatsAccess) {
  try {
    const nats = await connectNats(access, 'test');
    await requireJetStream(nats).finally(() => nats.connection.close());
    return 'connected';
  } catch (error) {
    return describeError(error);
  }
}

/** A user's JWT, or an account's or an operator's, signed by `issuer`. */
function jwt(issuer, subject, nats) {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const claims = { jti: 'x', iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), name: nats.type };
  const signed = `${part({ typ: 'JWT', alg: 'ed25519-nkey' })}.${part({ ...claims, nats: { ...nats, version: 2 } })}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

describe.skipIf(lacksNats)('connecting to NATS', () => {
  it('says so when there is no server, or something else listens', async () => {
    const port = await freePort();
    expect(await outcome({ url: `127.0.0.1:${port}` })).toMatch(`NATS at 127.0.0.1:${port}: cannot connect: no server`);
    const other = createServer((socket) => socket.end('SSH-2.0\r\n')).listen(port, '127.0.0.1');
    onTestFinished(() => void other.close());
    expect(await outcome({ url: `127.0.0.1:${port}` })).toMatch('not a NATS server');
  });

  it('refuses a wrong URL without showing it', async () => {
    const message = await outcome({ url: 'http://me:hunter2@127.0.0.1' });
    expect(message).toMatch('--nats takes a URL');
    expect(message).not.toMatch('hunter2');
  });

  it('says so when the server or the account has no JetStream', async () => {
    expect(await outcome(await startNats({ jetStream: false }))).toMatch('the server has no JetStream');
    const { url } = await startNats({ config: 'accounts { A { users [{ user: a, password: b }] } }' });
    expect(await outcome({ url, user: 'a', password: 'b' })).toMatch('not enabled for this account');
  });

  it('takes a user and a password, apart or in the URL, and shows neither', async () => {
    const { url, port } = await startNats({ config: 'authorization { user: me, password: "p@ss,word" }' });
    expect(await outcome({ url, user: 'me', password: 'p@ss,word' })).toBe('connected');
    expect(await outcome({ url: `nats://me:p%40ss,word@127.0.0.1:${port}` })).toBe('connected');
    expect(await outcome({ url: `nats://me@127.0.0.1:${port}`, password: 'p@ss,word' })).toBe('connected');
    expect(await outcome({ url: `nats://me:wrong@127.0.0.1:${port}` })).toBe(
      `NATS at 127.0.0.1:${port}: the server refused the credentials`,
    );
    expect(await outcome({ url })).toMatch('it wants credentials');
  });

  it('takes a token', async () => {
    const { url, port } = await startNats({ config: 'authorization { token: sesame }' });
    expect(await outcome({ url, token: 'sesame' })).toBe('connected');
    expect(await outcome({ url: `nats://sesame@127.0.0.1:${port}` })).toBe('connected');
    expect(await outcome({ url, token: 'barley' })).toMatch('refused the credentials');
  });

  it('takes a credentials file, also with CRLF', async () => {
    const [operator, system, account] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createAccount()];
    const user = nkeys.createUser();
    const free = { subs: -1, data: -1, payload: -1 };
    const limits = { ...free, conn: -1, wildcards: true, mem_storage: -1, disk_storage: -1 };
    const config = `operator: ${jwt(operator, operator, { type: 'operator' })}
      system_account: ${system.getPublicKey()}
      resolver: MEMORY
      resolver_preload: {
        ${system.getPublicKey()}: ${jwt(operator, system, { type: 'account' })}
        ${account.getPublicKey()}: ${jwt(operator, account, { type: 'account', limits })}
      }`;
    const { url } = await startNats({ config });
    const lines = ['-----BEGIN NATS USER JWT-----', jwt(account, user, { type: 'user', ...free })];
    lines.push('------END NATS USER JWT------', '', '-----BEGIN USER NKEY SEED-----');
    lines.push(Buffer.from(user.getSeed()).toString(), '------END USER NKEY SEED------');
    const folder = tempFolder({ 'me.creds': lines.join('\r\n'), 'notes.txt': 'hello' });
    expect(await outcome({ url, credentialsFile: folder.at('me.creds') })).toBe('connected');
    expect(await outcome({ url, credentialsFile: folder.at('notes.txt') })).toMatch('no NATS credentials file');
    expect(await outcome({ url, credentialsFile: folder.at('my.creds') })).toMatch('there is no file');
  });

  it('speaks TLS, with a certificate on both sides', async () => {
    const folder = tempFolder();
    const [certFile, keyFile] = [folder.at('cert.pem'), folder.at('key.pem')];
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext'.split(' ');
    execFileSync('openssl', [...request, 'subjectAltName=IP:127.0.0.1', '-out', certFile, '-keyout', keyFile], {
      stdio: 'ignore',
    });
    const files = `cert_file: "${certFile}", key_file: "${keyFile}", ca_file: "${certFile}"`;
    const { url } = await startNats({ config: `tls { ${files}, verify: true, timeout: 10 }` });
    expect(await outcome({ url, caFile: certFile, certFile, keyFile })).toBe('connected');
    expect(await outcome({ url })).toMatch('--nats-ca names the authority');
    expect(await outcome({ url, caFile: certFile })).toMatch('--nats-cert');
    const plain = await startNats();
    expect(await outcome({ url: `tls://127.0.0.1:${plain.port}` })).toMatch('does not offer it');
  });
});

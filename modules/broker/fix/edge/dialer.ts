import { readFile } from 'node:fs/promises';
import { connect, isIP, type Socket } from 'node:net';
import type { ModuleContext } from '../../../../platform/container/module.ts';
import { describeError, UserError } from '../../../../platform/model/errors.ts';
import type { FixOptions } from '../options.ts';

/** Opens a socket, and calls `opened` once it may carry a password. */
export type Dial = (opened: () => void) => Socket;

export function checkTlsOptions({ tls, tlsCa, tlsCert, tlsKey, tlsServerName }: FixOptions): void {
  if (!tls && (tlsCa ?? tlsCert ?? tlsKey ?? tlsServerName) !== undefined)
    throw new UserError('tlsCa, tlsCert, tlsKey and tlsServerName need tls=true');
  if (tlsKey !== undefined && tlsCert === undefined) throw new UserError('tlsKey needs tlsCert');
}

/** With TLS, the venue's certificate is always checked. */
export async function dialer(options: FixOptions, context: ModuleContext): Promise<Dial> {
  const { host, port, tlsCa, tlsCert, tlsKey = tlsCert } = options;
  if (!options.tls) return (opened) => connect({ host, port }, opened);
  const tls = await import('node:tls');
  const read = async (name: string, path: string | undefined): Promise<Buffer | undefined> => {
    const pem = path === undefined ? undefined : await readFile(context.locate(path));
    if (pem?.includes('-----BEGIN') === false) throw new UserError(`option ${name}: ${path} is not a PEM file`);
    return pem;
  };
  const files = {
    ca: await read('tlsCa', tlsCa),
    cert: await read('tlsCert', tlsCert),
    key: await read('tlsKey', tlsKey),
  };
  try {
    const secureContext = tls.createSecureContext(files);
    const servername = options.tlsServerName ?? (isIP(host) === 0 ? host : undefined);
    return (opened) => tls.connect({ host, port, servername, secureContext, rejectUnauthorized: true }, opened);
  } catch (error) {
    throw new UserError(`tlsCert and tlsKey are not a certificate and its unencrypted key: ${describeError(error)}`);
  }
}

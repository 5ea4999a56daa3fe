import { InvalidArgumentError, Option, type Command as Program } from 'commander';
import type { NatsAccess } from '../network/access.ts';
import { connectNats, type Nats } from '../network/connect.ts';

export interface NatsFlags {
  readonly nats?: string;
  readonly natsCreds?: string;
  readonly natsUser?: string;
  readonly natsPassword?: string;
  readonly natsToken?: string;
  readonly natsCa?: string;
  readonly natsCert?: string;
  readonly natsKey?: string;
  readonly natsReplicas?: number;
}

/** But for the URL's, the variables are those of NATS's own tools. A `NATS_URL` must not put every back-test on the network. */
const FLAGS = [
  ['--nats <URL>', 'TICKWIRE_NATS', 'the NATS server, or those of a cluster with commas between them'],
  ['--nats-creds <FILE>', 'NATS_CREDS', 'a credentials file, or a file with an NKey seed'],
  ['--nats-user <NAME>', 'NATS_USER', 'the user'],
  ['--nats-password <TEXT>', 'NATS_PASSWORD', "the user's password"],
  ['--nats-token <TEXT>', 'NATS_TOKEN', 'a token'],
  ['--nats-ca <FILE>', 'NATS_CA', "require TLS, and trust this authority's certificate"],
  ['--nats-cert <FILE>', 'NATS_CERT', "the client's TLS certificate"],
  ['--nats-key <FILE>', 'NATS_KEY', "that certificate's key"],
] as const;

function readReplicas(text: string): number {
  if (/^[1-5]$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It has to be from 1 to 5.');
}

/** How to reach NATS. `replicas` is for a verb that makes streams. */
export function addNatsFlags(command: Program, { replicas = false } = {}): Program {
  const options = FLAGS.map(([flag, variable, description]) => new Option(flag, description).env(variable));
  if (replicas) {
    const option = new Option('--nats-replicas <N>', 'how many servers of a cluster keep each stream (default: 1)');
    options.push(option.env('TICKWIRE_NATS_REPLICAS').argParser(readReplicas));
  }
  for (const option of options) command.addOption(option.helpGroup('NATS:'));
  return command;
}

/** Undefined without `--nats`. */
export function natsAccess(flags: NatsFlags): NatsAccess | undefined {
  if (!flags.nats) return undefined;
  return {
    url: flags.nats,
    credentialsFile: flags.natsCreds || undefined,
    user: flags.natsUser || undefined,
    password: flags.natsPassword || undefined,
    token: flags.natsToken || undefined,
    caFile: flags.natsCa || undefined,
    certFile: flags.natsCert || undefined,
    keyFile: flags.natsKey || undefined,
    replicas: flags.natsReplicas ?? 1,
  };
}

/** Runs `work` on a connection that lasts just as long. */
export async function withNats<Result>(access: NatsAccess, work: (nats: Nats) => Promise<Result>): Promise<Result> {
  const nats = await connectNats(access, 'tickwire');
  try {
    return await work(nats);
  } finally {
    await nats.close();
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { MsgHdrs, NatsError, StreamConfig, StreamInfo } from 'nats';
import { stopwatchMs } from '../kernel/wall.ts';
import { codeOf, describeError, UserError } from '../model/errors.ts';
import { type Nats, objectIn } from './nats.ts';
import type { StreamName } from './subjects.ts';

/** JetStream's `err_code`s. */
export const ApiError = { noMessage: 10_037, nameInUse: 10_058, noStream: 10_059, wrongLastSequence: 10_071 } as const;
/** Out of room or over a limit, too large, or replicas without a cluster: trying again cannot help. */
const LASTING = new Set([10_002, 10_023, 10_028, 10_047, 10_054, 10_074, 10_077]);
const RETRY_MS = 100;
/** How long a cluster may take to elect its leaders when we begin to use it. */
export const SETUP_PATIENCE_MS = 15_000;
const STORE_TIMEOUT_MS = 2000;

export const apiErrorOf = (error: unknown): number | undefined => (error as NatsError).api_error?.err_code;

/** Whether a reconnection or an election may mend it. */
export function isPassing(error: unknown): boolean {
  const { api_error: refusal } = error as NatsError;
  if (refusal === undefined) return ['503', 'TIMEOUT', 'DISCONNECT'].includes(codeOf(error) ?? '');
  // A cluster that is still forming has "no suitable peers", as a 400.
  return !LASTING.has(refusal.err_code ?? 0) && (refusal.code !== 400 || refusal.err_code === 10_005);
}

export function plainError(nats: Nats, what: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  const isSilence = (error as NatsError).api_error === undefined && isPassing(error);
  return nats.error(`${what}: ${isSilence ? 'JetStream does not answer' : describeError(error)}`);
}

/** Repeats `attempt` while it fails for a passing reason, for up to `patienceMs`. */
export async function patiently<Result>(patienceMs: number, attempt: () => Promise<Result>): Promise<Result> {
  const started = stopwatchMs();
  // A process that was stopped for long gets a second try however late it is.
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isPassing(error) || (tries > 2 && stopwatchMs() - started > patienceMs)) throw error;
    }
    await sleep(RETRY_MS);
  }
}

export async function findStream(nats: Nats, name: string): Promise<StreamInfo | undefined> {
  try {
    return await nats.manager.streams.info(name);
  } catch (error) {
    if (apiErrorOf(error) === ApiError.noStream) return undefined;
    throw error;
  }
}

/** A stream that exists is left as it is, so an operator's changes to it hold. */
export async function ensureStream(
  nats: Nats,
  { name, subject }: StreamName,
  config: Partial<StreamConfig>,
): Promise<StreamInfo> {
  const found = await findStream(nats, name);
  if (found !== undefined) return found;
  const whole = { name, subjects: [subject], num_replicas: nats.replicas, ...config };
  return nats.manager.streams.add(whole).catch((error: unknown) => {
    if (apiErrorOf(error) === ApiError.nameInUse) return nats.manager.streams.info(name);
    throw error;
  });
}

/** Resolves once a stream has stored the message. */
export async function store(nats: Nats, subject: string, data: Uint8Array, headers?: MsgHdrs): Promise<void> {
  const reply = await nats.connection.request(subject, data, { timeout: STORE_TIMEOUT_MS, headers });
  const { error, stream } = objectIn(reply) ?? {};
  if (error === undefined && stream !== undefined) return;
  const refusal = error as NatsError['api_error'];
  throw Object.assign(new Error(refusal?.description ?? `something other than a stream answers on ${subject}`), {
    api_error: refusal,
  });
}

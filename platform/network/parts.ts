import type { Msg } from 'nats';
import type { Nats } from './nats.ts';

/** `ID INDEX COUNT`, on each part of a value that is too large for one message. */
const PART = 'Tickwire-Part';
const MAX_PART_BYTES = 512 << 10;
/** How many values may be half-read at once. */
const MAX_UNFINISHED = 64;

export interface Part {
  readonly data: Uint8Array;
  readonly headers: Readonly<Record<string, string>> | undefined;
}

/** Cuts bytes into messages that the server takes. */
export function split(nats: Nats, bytes: Uint8Array): Part[] {
  const size = Math.min(MAX_PART_BYTES, nats.maxPayload);
  if (bytes.length <= size) return [{ data: bytes, headers: undefined }];
  const [id, count] = [nats.client.nuid.next(), Math.ceil(bytes.length / size)];
  return Array.from({ length: count }, (_, index) => ({
    data: bytes.subarray(index * size, (index + 1) * size),
    headers: { [PART]: `${id} ${index} ${count}` },
  }));
}

/** Puts parts together again. A value of which one is missing, or which is over `maxBytes`, never comes out. */
export class Joiner {
  private readonly unfinished = new Map<string, { parts: Uint8Array[]; bytes: number }>();

  constructor(private readonly maxBytes = Infinity) {}

  /** Gives the value that this message completes, in memory of its own. */
  add({ data, headers }: Msg): Uint8Array | undefined {
    const header = headers?.get(PART);
    if (!header) return new Uint8Array(data);
    const { unfinished } = this;
    const [id, index, count] = header.split(' ');
    const value = unfinished.get(id) ?? { parts: [], bytes: 0 };
    unfinished.delete(id);
    if (Number(index) !== value.parts.length || (value.bytes += data.length) > this.maxBytes) return undefined;
    if (value.parts.push(data) === Number(count)) return Buffer.concat(value.parts);
    if (unfinished.set(id, value).size > MAX_UNFINISHED) unfinished.delete(unfinished.keys().next().value!);
    return undefined;
  }
}

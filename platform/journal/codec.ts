import type { JournalRecord } from './records.ts';

/** The version of all that a journal holds: its framing, its records, and the tapes inside them. */
export const JOURNAL_FORMAT = 1;

const LENGTH_BYTES = 4;
/** Tapes are read in place as 64-bit numbers. */
const ALIGNMENT = 8;
const aligned = (offset: number): number => Math.ceil(offset / ALIGNMENT) * ALIGNMENT;

/** A record as JSON: empty lists are left out, and `bytes` is the length of what follows the JSON for it. */
type Stored = Pick<JournalRecord, 'time' | 'input'> &
  Partial<Pick<JournalRecord, 'sink' | 'orders'>> & { bytes?: number };

/** A batch as bytes: the length of its JSON, the JSON, then each record's bytes, all padded to multiples of 8. */
export function encodeBatch(records: readonly JournalRecord[]): Uint8Array[] {
  const blobs: Uint8Array[] = [];
  const stored = records.map(({ time, input, sink, orders }): Stored => {
    const bytes = input.kind === 'edge' ? input.bytes : undefined;
    if (bytes !== undefined) blobs.push(bytes, new Uint8Array(aligned(bytes.length) - bytes.length));
    return {
      time,
      input: input.kind === 'edge' ? { ...input, bytes: undefined } : input,
      sink: sink.length > 0 ? sink : undefined,
      orders: orders.length > 0 ? orders : undefined,
      bytes: bytes?.length,
    };
  });
  const json = JSON.stringify(stored);
  const length = Buffer.byteLength(json);
  const head = Buffer.alloc(aligned(LENGTH_BYTES + length));
  head.writeUInt32LE(length);
  head.write(json, LENGTH_BYTES);
  return [head, ...blobs.filter((blob) => blob.length > 0)];
}

export function decodeBatch(bytes: Uint8Array): JournalRecord[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = LENGTH_BYTES + buffer.readUInt32LE();
  let offset = aligned(end);
  return (JSON.parse(buffer.toString('utf8', LENGTH_BYTES, end)) as Stored[]).map(
    ({ time, input, sink = [], orders = [], bytes: length }) => {
      if (length === undefined || input.kind !== 'edge') return { time, input, sink, orders };
      const blob = buffer.subarray(offset, offset + length);
      offset += aligned(length);
      return { time, input: { ...input, bytes: blob }, sink, orders };
    },
  );
}

import { counted } from '../../../../platform/text/format.ts';
import { SOH } from './fields.ts';
import { DATA_LENGTH_TAGS } from './tags.ts';

export const MAX_BODY_BYTES = 256 * 1024;

const START = '8=FIX';
const TRAILER_BYTES = '10=000|'.length;
const HEAD = new RegExp(`^8=FIXT?\\.\\d\\.\\d${SOH}9=(\\d{1,12})${SOH}35=`);
const MAX_HEAD_BYTES = '8=FIXT.1.1|9=123456789012|35='.length;
const TRAILER = new RegExp(`^${SOH}10=(\\d{3})${SOH}$`);
const TRAILER_OR_DATA = new RegExp(`${SOH}(?:(10=\\d{3}${SOH})|(?:${DATA_LENGTH_TAGS.join('|')})=\\d+${SOH})`);

function checksum(bytes: Uint8Array, end: number): number {
  let sum = 0;
  for (let index = 0; index < end; index++) sum += bytes[index];
  return sum % 256;
}

/** A whole message, from its fields between BodyLength and CheckSum. */
export function frame(version: string, body: string): Buffer {
  const bytes = Buffer.from(`8=${version}${SOH}9=${Buffer.byteLength(body)}${SOH}${body}10=000${SOH}`);
  const end = bytes.length - TRAILER_BYTES;
  bytes.write(String(checksum(bytes, end)).padStart(3, '0'), end + '10='.length, 'latin1');
  return bytes;
}

export interface FrameListener {
  /** A message whose first three fields, length and checksum are right. */
  message(bytes: Buffer): void;
  garbled(cause: string): void;
}

/** Cuts a stream into messages, wherever its chunks end. What is garbled is skipped, up to the next message. */
export class Framer {
  private pending: Buffer = Buffer.alloc(0);
  /** The bytes at hand belong to something that was reported as garbled. */
  private isSkipping = false;

  constructor(private readonly listener: FrameListener) {}

  push(chunk: Buffer): void {
    let bytes = this.pending.length === 0 ? chunk : Buffer.concat([this.pending, chunk]);
    for (;;) {
      bytes = this.fromNextStart(bytes);
      const length = measure(bytes);
      if (length === undefined) break;
      this.isSkipping = typeof length === 'string';
      if (typeof length === 'string') this.listener.garbled(length);
      else this.listener.message(bytes.subarray(0, length));
      bytes = bytes.subarray(typeof length === 'string' ? START.length : length);
    }
    this.pending = bytes;
  }

  private fromNextStart(bytes: Buffer): Buffer {
    if (bytes.length < START.length) return bytes;
    const found = bytes.indexOf(START);
    // The last bytes may be the first of a start.
    const start = found >= 0 ? found : bytes.length - START.length + 1;
    if (start === 0) return bytes;
    if (!this.isSkipping) this.listener.garbled('it does not begin with BeginString');
    this.isSkipping = true;
    return bytes.subarray(start);
  }
}

/** The length of the message with which `bytes` begins; or why it is garbled; or undefined until more has come. */
function measure(bytes: Buffer): number | string | undefined {
  const head = HEAD.exec(bytes.toString('latin1', 0, MAX_HEAD_BYTES));
  if (head === null)
    return bytes.length < MAX_HEAD_BYTES ? undefined : 'its first fields are not BeginString, BodyLength and MsgType';
  const bodyBytes = Number(head[1]);
  if (bodyBytes > MAX_BODY_BYTES) return `its BodyLength is over the limit of ${counted(MAX_BODY_BYTES, 'byte')}`;
  const end = head[0].length - '35='.length + bodyBytes;
  const text = bytes.toString('latin1', 0, end + TRAILER_BYTES);
  // Waiting for bytes that a wrong length has promised would hold up the messages behind it.
  const first = TRAILER_OR_DATA.exec(text);
  const endsEarly = first?.[1] !== undefined && first.index < end - 1;
  if (text.length < end + TRAILER_BYTES && !endsEarly) return undefined;
  const trailer = endsEarly ? null : TRAILER.exec(text.slice(end - 1));
  if (trailer === null) return `its BodyLength of ${bodyBytes} is wrong`;
  return Number(trailer[1]) === checksum(bytes, end) ? end + TRAILER_BYTES : `its CheckSum of ${trailer[1]} is wrong`;
}

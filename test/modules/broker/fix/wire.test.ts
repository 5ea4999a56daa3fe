import fc from 'fast-check';
import { expect, test } from 'vitest';
import { field, parseTimestamp, timestamp } from '../../../../modules/broker/fix/wire/fields.ts';
import { frame, Framer, MAX_BODY_BYTES } from '../../../../modules/broker/fix/wire/framer.ts';
import { Incoming } from '../../../../modules/broker/fix/wire/incoming.ts';
import { framed } from './support/messages.ts';

const heartbeat = (number: number, faults = {}) => framed(`35=0|34=${number}|`, faults);

/** The numbers of the messages that come out, and the causes of what was garbled. */
function cut(chunks: Uint8Array[]) {
  const out: (number | string)[] = [];
  const framer = new Framer({
    message: (bytes) => out.push(new Incoming(bytes).number),
    garbled: (cause) => out.push(cause),
  });
  for (const chunk of chunks) framer.push(Buffer.from(chunk));
  return out;
}
const bytewise = (bytes: Buffer) => [...bytes].map((byte) => Uint8Array.of(byte));

test('length and checksum count bytes, not characters', () => {
  expect(frame('FIX.4.4', '35=B\x0158=Zürich €\x01')).toEqual(framed('35=B|58=Zürich €|'));
  expect(new Incoming(framed('35=B|58=Zürich €|148=a=b|')).pairs.slice(3, 5)).toEqual([
    [58, 'Zürich €'],
    [148, 'a=b'],
  ]);
});

test('a stream may be split anywhere', () => {
  const stream = Buffer.concat([heartbeat(1), heartbeat(2), heartbeat(3)]);
  for (let at = 0; at <= stream.length; at++)
    expect(cut([stream.subarray(0, at), stream.subarray(at)])).toEqual([1, 2, 3]);
  expect(cut(bytewise(stream))).toEqual([1, 2, 3]);
});

test.each([
  ['a wrong checksum', heartbeat(1, { sumOff: 1 }), /CheckSum/],
  ['too short a length', heartbeat(1, { lengthOff: -2 }), /BodyLength of 8 is wrong/],
  ['too long a length', heartbeat(1, { lengthOff: 3 }), /BodyLength of 13 is wrong/],
  ['a length far past the next message', heartbeat(1, { lengthOff: 100_000 }), /BodyLength/],
  ['a length over the limit', framed(`35=B|58=${'x'.repeat(MAX_BODY_BYTES)}|`), /over the limit of 262,144 bytes/],
  ['a length that is no number', Buffer.from('8=FIX.4.4\x019=-5\x0135=0\x0110=000\x01'), /first fields/],
  ['MsgType out of its place', framed('34=1|35=0|'), /first fields/],
  ['a message cut short', heartbeat(1).subarray(0, 22), /BodyLength/],
  ['a web page', Buffer.from('HTTP/1.1 400 Bad Request\r\n\r\n'), /BeginString/],
])('%s is skipped, once, and the next message is read', (_, garbled, cause) => {
  const stream = Buffer.concat([garbled, heartbeat(2)]);
  for (const chunks of [[stream], [...bytewise(stream.subarray(0, 200)), stream.subarray(200)]])
    expect(cut(chunks)).toEqual([expect.stringMatching(cause), 2]);
});

test('a data field may hold separators, and a whole message', () => {
  const inner = String(heartbeat(9)).replaceAll('\x01', '|');
  const message = framed(`35=n|34=1|212=${inner.length}|213=${inner}|58=after|`);
  expect(cut(bytewise(message))).toEqual([1]);
  const read = new Incoming(message);
  expect([read.fault, read.get(213), read.text]).toEqual([undefined, String(heartbeat(9)), 'after']);
});

test('no garbage between messages hides one or throws, however it is split', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 30 }).map((bytes) => Buffer.from(bytes)),
    fc
      .constantFrom('8=FIX', '8=FIX.4.4\x019=', '8=FIX.4.4\x019=70\x0135=', '\x01', '10=000\x01', '35=', '999')
      .map((text) => Buffer.from(text)),
    fc.nat(30).map((length) => heartbeat(0).subarray(0, length)),
  );
  const garbage = fc.array(piece, { maxLength: 5 }).map((pieces) => Buffer.concat(pieces));
  fc.assert(
    fc.property(fc.array(garbage, { minLength: 1, maxLength: 5 }), fc.integer({ min: 1, max: 200 }), (gaps, size) => {
      const stream = Buffer.concat(gaps.flatMap((gap, index) => [gap, heartbeat(index + 1)]));
      const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, index) =>
        stream.subarray(index * size, (index + 1) * size),
      );
      expect(cut(chunks).filter((item) => typeof item === 'number')).toEqual(gaps.map((_, index) => index + 1));
    }),
    { seed: 8, numRuns: 2000 },
  );
});

test('a field that would be two, or none, is refused', () => {
  expect(() => field(55, 'A\x0154=2')).toThrow('separator');
  expect(() => field(55, '')).toThrow('empty');
  expect(field(44, 0.00000001) + field(38, 1e15)).toBe('44=0.00000001\x0138=1000000000000000\x01');
});

test('times are UTC, with any number of decimals coming in', () => {
  const time = Date.UTC(2024, 1, 29, 23, 59, 58, 7);
  expect(timestamp(time + 0.9)).toBe('20240229-23:59:58.007');
  expect(
    ['20240229-23:59:58.007', '20240229-23:59:58.007999999', '20240229-23:59:58', '2024-02-29'].map(parseTimestamp),
  ).toEqual([time, time, time - 7, NaN]);
});

import { createServer, type Socket } from 'node:net';
import { until } from '../../../../support/cli.ts';
import { listen } from './listen.ts';
import { type Fields, framed, join, messagesIn, type Parsed, stamp } from './messages.ts';

/** A venue that says only what the test tells it to, however wrong. It answers a Logout, and a Logon unless told not to. */
export async function startScripted({ version = 'FIX.4.4', answersLogon = true } = {}) {
  let socket: Socket;
  let read = 0;
  let probes = 0;
  const venue = {
    version,
    answersLogon,
    /** The number of its next message. */
    number: 1,
    connections: 0,
    received: [] as Parsed[],
    /** A message that gives no number of its own takes the next. */
    bytes({ 35: type, ...fields }: Fields, faults: Parameters<typeof framed>[1] = {}) {
      const header = { 49: 'VENUE', 56: 'DESK', 52: stamp(), 34: 34 in fields ? undefined : venue.number++ };
      return framed(`35=${type}|${join({ ...header, ...fields })}`, { version, ...faults });
    },
    write: (bytes: Uint8Array | string) => void socket.write(bytes),
    send: (...messages: Fields[]) => venue.write(Buffer.concat(messages.map((fields) => venue.bytes(fields)))),
    again: (number: number, fields: Fields) =>
      venue.send({ ...fields, 34: number, 43: 'Y', 122: stamp(Date.now() - 1) }),
    cut: () => void socket.destroy(),
    /** The agent's next message, whatever its type. */
    async next() {
      await until(() => venue.received.length > read);
      return venue.received[read++];
    },
    /** What the agent has sent and `next` has not given, by the time that it has handled all of ours. */
    async rest() {
      const probe = `probe${++probes}`;
      const rest: Parsed[] = [];
      venue.send({ 35: '1', 112: probe });
      for (let message; (message = await venue.next())[112] !== probe;) rest.push(message);
      return rest;
    },
  };
  const server = createServer({ noDelay: true }, (accepted) => {
    socket = accepted;
    venue.connections++;
    let [text, count] = ['', 0];
    accepted.setEncoding('utf8').on('data', (more: string) => {
      for (const message of messagesIn((text += more)).slice(count)) {
        count++;
        venue.received.push(message);
        if (message[35] === '5' && message[58] === undefined) accepted.end(venue.bytes({ 35: '5' }));
        if (message[35] !== 'A' || !venue.answersLogon) continue;
        if (message[141] === 'Y') venue.number = 1;
        venue.send({ 35: 'A', 98: 0, 108: message[108], 141: message[141] });
      }
    });
  });
  return Object.assign(venue, { port: await listen(server) });
}

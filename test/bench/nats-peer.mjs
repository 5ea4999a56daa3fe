// The other end of the bare NATS measurements: it answers on "echo", and counts what comes on "ticks".
import { connect } from 'nats';

const connection = await connect({ servers: process.argv[2] });
const expected = Number(process.argv[3]);
let [count, first] = [0, 0];
connection.subscribe('echo', { callback: (_, message) => message.respond(message.data) });
connection.subscribe('ticks', {
  callback() {
    if (count++ === 0) first = performance.now();
    if (count < expected) return;
    connection.publish('counted', JSON.stringify({ count, seconds: (performance.now() - first) / 1000 }));
    count = 0;
  },
});
await connection.flush();
console.log('ready');

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { node, ROOT, seconds, sideBySide, tickwire } from './support.mjs';

export default async function* start() {
  const { bare, hello } = await sideBySide(
    { bare: () => node('-e', '0'), hello: () => tickwire('run', join(ROOT, 'commands/hello.txt')) },
    41,
  );
  assert.match(hello.stdout, /Hello, world!/);
  yield {
    what: 'hello world, times the time of node -e 0',
    ratio: hello.seconds / bare.seconds,
    atMost: 3,
    detail: `${seconds(hello)} beside ${seconds(bare)}`,
  };
}

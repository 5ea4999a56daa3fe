// The order book alone, against the package nodejs-order-book on the same adds and cancels.
import { deepStrictEqual } from 'node:assert';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { OrderBook as TheirBook } from 'nodejs-order-book';
import { orderFlow } from './order-flow.mjs';
import { ROOT, scratch, seconds, sideBySide } from './support.mjs';

const MESSAGES = 500_000;

function timing(run) {
  const started = performance.now();
  const levels = run();
  return { seconds: (performance.now() - started) / 1000, levels };
}

export default async function* () {
  const outfile = scratch('order-book.mjs');
  await build({ entryPoints: [join(ROOT, 'platform/book/order-book.ts')], bundle: true, format: 'esm', outfile });
  const { OrderBook } = await import(pathToFileURL(outfile));
  // Each side gets its ids in the form that it takes, made beforehand.
  const messages = Array.from(orderFlow(MESSAGES, 0), ({ kind, id, sign, cents, size }) => ({
    isAdd: kind === 1,
    id,
    name: String(id),
    side: sign > 0 ? 'buy' : 'sell',
    price: cents / 100,
    size,
  }));

  function ours() {
    const book = new OrderBook('X');
    for (const { isAdd, id, side, price, size } of messages) {
      if (isAdd) book.add(side, id, price, size);
      else book.resize(book.find(id), 0);
    }
    return ['sell', 'buy'].map((side) => book.levels(side).map(({ price, size }) => [price, size]));
  }
  function theirs() {
    const book = new TheirBook();
    for (const { isAdd, name, side, price, size } of messages) {
      if (isAdd) book.limit({ id: name, side, price, size });
      else book.cancel(name);
    }
    return book.depth();
  }

  const runs = await sideBySide({ ours: () => timing(ours), theirs: () => timing(theirs) });
  deepStrictEqual(runs.ours.levels, runs.theirs.levels);
  yield {
    what: 'adds and cancels a second, against nodejs-order-book',
    ratio: runs.theirs.seconds / runs.ours.seconds,
    atLeast: 5,
    detail: `${MESSAGES} messages: ${seconds(runs.ours)} against ${seconds(runs.theirs)}`,
  };
}

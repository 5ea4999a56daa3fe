import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readFrame } from '../../../platform/network/link/arrival.ts';
import { Link } from '../../../platform/network/link/link.ts';
import { Links } from '../../../platform/network/link/links.ts';
import * as checks from '../../../platform/network/link/schema.ts';

const PEER = { run: 'R', agent: 'a', isJournaled: true };
const newLink = () => new Link('link', PEER, { warn() {} });

const number = fc.integer({ min: 0, max: 1e6 }).map((value) => value / 8);
const event = { time: number, symbol: fc.constantFrom('A', 'ü', ''), price: number, size: number };
const message = fc.oneof(
  fc.record({
    type: fc.constantFrom('bid', 'ask'),
    ...event,
    action: fc.constantFrom('add', 'change', 'delete', 'odd'),
    id: fc.option(number, { nil: undefined }),
  }),
  fc.record(
    {
      type: fc.constant('trade'),
      ...event,
      side: fc.constantFrom('buy', 'sell', undefined),
      id: number,
      note: fc.string(),
    },
    { requiredKeys: ['type', 'time', 'symbol', 'size'] },
  ),
  fc.record({ type: fc.constant('data'), time: number, value: fc.string() }),
);
/** An item, or the time of a feed's message. */
const sending = fc.oneof(
  number,
  fc.record({ is: fc.constant('message'), message, key: fc.nat(), now: number }, { requiredKeys: ['is', 'message'] }),
);

/** The frames of one life of the sender, which cuts them where it happens to. */
function framesOf(all, cuts: boolean[]) {
  const link = newLink();
  link.send({ is: 'open', peer: PEER, urn: 'x', role: 'any' });
  all.forEach((item, index) => {
    if (cuts[index]) link.seal();
    if (typeof item === 'number') link.nextMessage().begin(item);
    else link.send(item);
  });
  link.seal();
  return link.frames;
}

it('gives each thing once and in order, however frames are cut, lost, repeated and mixed up', () => {
  const cuts = fc.array(fc.boolean(), { minLength: 40 });
  const property = fc.property(
    fc.array(sending, { maxLength: 40, size: 'max' }),
    cuts,
    cuts,
    fc.array(fc.nat(5)),
    (all, before, after, picks) => {
      const heard = [];
      const links = new Links();
      const user = {
        onItem: (item) => item.is === 'open' || heard.push(item),
        onTape: ({ words }) => heard.push(...words.filter((_, index) => index % 2 === 0)),
      };
      const first = framesOf(all, before);
      for (const frame of [...picks.map((pick) => first[pick % first.length]), ...framesOf(all, after)]) {
        const { input, bytes, malformed } = readFrame(frame.bytes, 0, links, checks);
        expect(malformed).toBe(0);
        if (input) links.apply(input, bytes, () => Object.assign(links.add(newLink()), { user }));
      }
      expect(heard).toEqual(all);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 60 });
});

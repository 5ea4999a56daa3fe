import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SideMirror } from '../../../platform/market/side-mirror.ts';

test('its updates make a side equal to each showing, and none is needless', () => {
  const small = fc.integer({ min: 1, max: 6 });
  const showing = fc.tuple(fc.uniqueArray(fc.tuple(small, small), { selector: ([price]) => price }), fc.option(small));
  const property = fc.property(fc.constantFrom('buy', 'sell'), fc.array(showing), (side, showings) => {
    const mirror = new SideMirror('S', side);
    const sizes = new Map<number, number>();
    const level = (_symbol: string, _side: string, price: number, size: number) => {
      expect(sizes.get(price) ?? 0).not.toBe(size);
      if (size === 0) sizes.delete(price);
      else sizes.set(price, size);
    };
    for (const [levels, touched] of showings) {
      if (touched !== null) sizes.set(touched, 99);
      for (const [price, size] of levels.toSorted(([a], [b]) => (side === 'buy' ? b - a : a - b)))
        mirror.show(price, size);
      mirror.write({ level }, touched ?? NaN);
      expect(sizes).toEqual(new Map(levels));
    }
  });
  fc.assert(property, { seed: 1 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Clock, Phase } from '../../../platform/kernel/clock.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import { seededRandom, seedOf } from '../../../platform/kernel/random.ts';

test('timers fire by time, then in the order asked, and cancelled ones never', () => {
  const timers = fc.array(fc.record({ time: fc.nat(20), cancelled: fc.boolean() }), { maxLength: 80 });
  fc.assert(
    fc.property(timers, (wanted) => {
      const clock = new Clock(new Mailboxes());
      const fired: number[] = [];
      const set = wanted.map(({ time }, index) => clock.at(time, () => fired.push(index)));
      set.forEach((timer, index) => wanted[index].cancelled && timer.cancel());
      while (clock.nextDue < Infinity) clock.runAt(clock.nextDue);
      const kept = [...wanted.keys()].filter((index) => !wanted[index].cancelled);
      expect(fired).toEqual(kept.toSorted((a, b) => wanted[a].time - wanted[b].time));
    }),
    { seed: 1 },
  );
});

test('setting the clock moves delays, and leaves fixed times', () => {
  const clock = new Clock(new Mailboxes());
  const fired: string[] = [];
  clock.moveTo(9000);
  clock.after(50, () => fired.push(`delay at ${clock.now}`));
  clock.at(120, () => fired.push(`fixed at ${clock.now}`));
  clock.rebase(100);
  while (clock.nextDue < Infinity) clock.runAt(clock.nextDue);
  expect(fired).toEqual(['fixed at 120', 'delay at 150']);
});

test("an instant's phases run in order, before its timers", () => {
  const clock = new Clock(new Mailboxes());
  const ran: string[] = [];
  clock.at(0, () => ran.push('timer'));
  clock.inPhase(Phase.next, () => ran.push('next'));
  clock.inPhase(Phase.matching, () => {
    ran.push('matching');
    clock.inPhase(Phase.bars, () => ran.push('bars'));
  });
  clock.runAt(0);
  expect(ran).toEqual(['matching', 'bars', 'next', 'timer']);
});

test('seeded numbers are even over [0, 1)', () => {
  const random = seededRandom(seedOf('even'));
  const tenths = Array(10).fill(0);
  for (let draw = 0; draw < 100_000; draw++) tenths[Math.floor(random() * 10)]++;
  expect(tenths.map((count) => Math.round(count / 1000))).toEqual(Array(10).fill(10));
});

test('seeded numbers never change, since journals replay through them', () => {
  const random = seededRandom(seedOf('sobi '));
  expect([random(), random(), random()]).toEqual([0.8616279868874699, 0.44486485165543854, 0.18085659900680184]);
});

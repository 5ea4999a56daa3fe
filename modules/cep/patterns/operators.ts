import type { Timer } from '../../../platform/kernel/clock.ts';
import type { Tally } from '../compilation.ts';
import { Life, type Listener, type Match, type Part } from './life.ts';

/** Sets a timer whose length may depend on the match. */
export type SetTimer = (match: Match, task: () => void) => Timer;

/** Starts its operand again whenever that turns true or fails. */
export function every(operand: Part): Part {
  return (match, parent, listener) => {
    const life = new Life(parent);
    const again: Listener = {
      matched(found) {
        life.start(operand, match, again);
        life.report(listener, found, false);
      },
      failed: () => life.start(operand, match, again),
    };
    life.start(operand, match, again);
  };
}

/** True from its start, until its operand turns true. */
export function not(operand: Part): Part {
  return (match, parent, listener) => {
    const life = new Life(parent);
    life.start(operand, match, { matched: () => life.fail(listener), failed() {} });
    life.report(listener, match, false);
  };
}

export function followedBy(terms: readonly Part[]): Part {
  return (match, parent, listener) => {
    const life = new Life(parent);
    let running = 0;
    const start = (index: number, soFar: Match): void => {
      running++;
      life.start(terms[index], soFar, listeners[index]);
    };
    const listeners = terms.map((_, index): Listener => ({
      matched(found, isDone) {
        if (isDone) running--;
        if (index + 1 < terms.length) start(index + 1, found);
        else life.report(listener, found, running === 0);
      },
      failed: () => void (--running === 0 && life.fail(listener)),
    }));
    start(0, match);
  };
}

export function or(terms: readonly Part[]): Part {
  return (match, parent, listener) => {
    const life = new Life(parent);
    let running = terms.length;
    const either: Listener = {
      matched: (found, isDone) => life.report(listener, found, isDone),
      failed: () => void (--running === 0 && life.fail(listener)),
    };
    for (const term of terms) life.start(term, match, either);
  };
}

const combine = (a: Match, b: Match): Match => a.map((event, tag) => event ?? b[tag]);

/**
 * Each match of a term is combined with every earlier one of the others.
 * `isVeto` marks the terms that are a `not`: those have had their one match, and can only make the whole fail.
 */
export function and(terms: readonly Part[], isVeto: readonly boolean[], countKept: Tally): Part {
  return (match, parent, listener) => {
    const kept: Match[][] = terms.map(() => []);
    const life = new Life(parent, () => countKept(-kept.reduce((sum, { length }) => sum + length, 0)));
    const mayMatch = terms.map(() => true);
    const failed = (): void => life.fail(listener);
    const matched = (index: number, found: Match, isDone: boolean): void => {
      if (isDone || isVeto[index]) mayMatch[index] = false;
      if (mayMatch.some((may, other) => may && other !== index)) {
        kept[index].push(found);
        countKept(1);
      }
      if (kept.some(({ length }, other) => length === 0 && other !== index)) return;
      let combined = [found];
      kept.forEach((matches, other) => {
        if (other === index) return;
        // The product is checked against the limit before it is made.
        countKept(combined.length * matches.length);
        countKept(-combined.length * matches.length);
        combined = combined.flatMap((one) => matches.map((another) => combine(one, another)));
      });
      const isLast = !mayMatch.includes(true) && !isVeto.every(Boolean);
      combined.forEach((one, at) => life.report(listener, one, isLast && at === combined.length - 1));
    };
    terms.forEach((term, index) =>
      life.start(term, match, { matched: (found, isDone) => matched(index, found, isDone), failed }),
    );
  };
}

export function interval(setTimer: SetTimer): Part {
  return (match, parent, listener) => {
    const timer = setTimer(match, () => life.report(listener, match, true));
    const life = new Life(parent, () => timer.cancel());
  };
}

/** Fails when its time is up. */
export function within(operand: Part, setTimer: SetTimer): Part {
  return (match, parent, listener) => {
    const failed = (): void => life.fail(listener);
    const timer = setTimer(match, failed);
    const life = new Life(parent, () => timer.cancel());
    life.start(operand, match, { matched: (found, isDone) => life.report(listener, found, isDone), failed });
  };
}

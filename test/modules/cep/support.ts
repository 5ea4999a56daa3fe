import { Subject } from 'rxjs';
import { Namespace } from '../../../modules/cep/namespace.ts';
import { compileStatements } from '../../../modules/cep/statements.ts';
import { Clock } from '../../../platform/kernel/clock.ts';
import { Mailboxes } from '../../../platform/kernel/mailboxes.ts';
import { seededRandom } from '../../../platform/kernel/random.ts';

export const trade = (time: number, price: number, symbol = 'A', size = 1) => ({
  type: 'trade',
  time,
  symbol,
  price,
  size,
});
export const row = (values: object, time = 0) => ({ type: 'row', time, values });

/** Statements in a namespace on a real clock, which events move as a historical feed does. */
export function query(statements: string, startTime = 0) {
  const clock = new Clock(new Mailboxes());
  clock.now = startTime;
  const warnings: string[] = [];
  const output: Record<string, never>[] = [];
  let failure: unknown;
  const context = {
    now: () => clock.now,
    after: (delayMs, task) => clock.after(delayMs, task),
    warn: (message) => warnings.push(message),
    fail: (error) => (failure ??= error),
  };
  const input = new Subject();
  const namespace = new Namespace(context as never, compileStatements);
  const subscription = namespace.transform(input, { text: statements, to: undefined }).subscribe({
    next: (message) => output.push(message),
    error: context.fail,
  });
  const self = {
    clock,
    warnings,
    output,
    cancel: () => subscription.unsubscribe(),
    send(...events) {
      for (const event of events) {
        while (clock.nextDue < event.time) clock.runAt(clock.nextDue);
        clock.moveTo(event.time);
        input.next(event);
        if (failure) throw failure;
      }
      return self;
    },
    until(time: number) {
      while (clock.nextDue <= Math.min(time, Number.MAX_VALUE)) clock.runAt(clock.nextDue);
      if (failure) throw failure;
      return self;
    },
    get values() {
      return output.map(({ values }) => values);
    },
    /** Each row's columns, in order. */
    get rows() {
      return output.map(({ values }) => Object.values(values));
    },
    /** With its time first. */
    get timedRows() {
      return output.map(({ time, values }) => [time, ...Object.values(values)]);
    },
  };
  return self;
}

export function errorOf(statements: string) {
  try {
    query(statements);
  } catch (error) {
    return (error as Error).message;
  }
  return 'no error';
}

/** Trades of three symbols. Times and prices repeat often, and gaps are often exactly a window's length. */
export function randomTrades(seed: number, count: number) {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  let time = 0;
  return Array.from({ length: count }, () => {
    time += [0, 0, 100, 100, 200, 300, 1000, 2500][below(8)];
    return trade(time, (58_500 + below(12)) / 100, 'ABC'[below(3)], 1 + below(9));
  });
}

/** Rounds every number to 7 decimals, for comparison with sums that were done plainly. */
export const rounded = (rows: unknown[][]) =>
  rows.map((cells) =>
    cells.map((cell) => (typeof cell === 'number' ? Math.round(cell * 1e7 + 0.1234) / 1e7 + 0 : cell)),
  );

import type { OperatorFunction } from 'rxjs';
import type { Timer } from '../../../platform/kernel/clock.ts';
import type { Time } from '../../../platform/model/market.ts';
import type { Compilation } from '../compilation.ts';
import { fixedCount, fixedPeriod } from '../expressions/parameters.ts';
import type { Change, Frame, Value } from '../frame.ts';
import type { OutputSpec } from '../language/syntax.ts';
import { MAX_HELD } from '../limits.ts';
import { step } from '../step.ts';
import type { Result, Results } from './results.ts';

type Batches = OperatorFunction<Change, readonly Result[]>;

/** Gathers what is to go out at the end of an interval. */
class Gatherer {
  private rows: Result[] = [];
  private readonly lastRows = new Map<Value, Result>();
  /** For a snapshot with a row for each event: what is in the window. */
  private readonly held = new Set<Frame>();
  private hasChanged = false;
  /** Whether an interval in which nothing happened has rows too. */
  readonly repeats: boolean;

  constructor(
    private readonly spec: OutputSpec,
    private readonly results: Results,
    private readonly compilation: Compilation,
  ) {
    const { isGrouped, isRowPerGroup } = results.settings;
    this.repeats = spec.mode === 'snapshot' || (isGrouped ? spec.mode === 'all' : isRowPerGroup);
  }

  note(change: Change): void {
    const { results, spec, held } = this;
    const { isGrouped, isRowPerGroup } = results.settings;
    this.hasChanged = true;
    if (spec.mode === 'last') for (const result of results.of(change)) this.lastRows.set(result.group.key, result);
    else if (spec.mode === 'snapshot') {
      if (isRowPerGroup) return;
      for (const frame of change.left) held.delete(frame);
      for (const frame of change.entered) if (frame.group !== undefined) held.add(frame);
    } else if (!(spec.mode === 'all' && isGrouped && isRowPerGroup))
      for (const result of results.of(change)) this.rows.push(result);
    if (this.rows.length + this.lastRows.size > MAX_HELD)
      throw this.compilation.tooMany(spec, MAX_HELD, 'rows waiting for output');
  }

  take(): Result[] {
    const { results, hasChanged } = this;
    const { mode } = this.spec;
    const rows = this.stamped(mode === 'last' ? [...this.lastRows.values()] : this.rows);
    this.rows = [];
    this.lastRows.clear();
    this.hasChanged = false;
    if (mode === 'snapshot' && !results.settings.isRowPerGroup) return results.current(this.held);
    if (!this.repeats || (hasChanged && mode !== 'snapshot' && !results.settings.isGrouped)) return rows;
    const reported = new Set(rows.map(({ group }) => group));
    const silent = [...results.groups.byKey.values()].filter((group) => !reported.has(group));
    return [...rows, ...results.current(silent.map(({ latest }) => latest))];
  }

  /** A row has the time at which it goes out. An event that is passed on keeps its own. */
  private stamped(rows: Result[]): Result[] {
    if (this.results.settings.passesEvent) return rows;
    const time = this.compilation.runtime.now();
    return rows.map((row) => ({ ...row, message: { ...row.message, time } }));
  }
}

/** Takes each change into the groups, and hands on those that anything of got past `where`. */
function onChange(results: Results, begin: (out: Out) => (change: Change) => void): Batches {
  const { groups } = results;
  return step((out) => {
    const take = begin(out);
    return (change) => {
      groups.apply(change);
      if (groups.entered + groups.left > 0) take(change);
    };
  });
}

interface Out {
  next(rows: readonly Result[]): void;
  add(teardown: () => void): void;
}

/** Intervals count from the first event. */
function everyPeriod(periodMs: number, results: Results, gatherer: Gatherer, { runtime }: Compilation): Batches {
  const { schedule } = runtime;
  return onChange(results, (out) => {
    let reference: Time | undefined;
    let timer: Timer | undefined;
    const setTimer = (): Timer => schedule.at(schedule.nextBeat((reference ??= schedule.now), periodMs), flush, 'late');
    const flush = (): void => {
      // Repeating itself after a file has ended would keep the agent from ever ending.
      timer = gatherer.repeats && !runtime.hasRunDry() ? setTimer() : undefined;
      out.next(gatherer.take());
    };
    out.add(() => timer?.cancel());
    return (change) => {
      timer ??= setTimer();
      gatherer.note(change);
    };
  });
}

/** Events that enter and events that leave are counted apart, and either count ends the interval. */
function everyCount(count: number, results: Results, gatherer: Gatherer): Batches {
  const { groups } = results;
  return onChange(results, (out) => {
    let entered = 0;
    let left = 0;
    return (change) => {
      gatherer.note(change);
      entered += groups.entered;
      left += groups.left;
      if (entered < count && left < count) return;
      entered = left = 0;
      out.next(gatherer.take());
    };
  });
}

/** A row goes out at once, and its group is then quiet. With `group by`, each group's interval starts with its own row. */
function firstOnly(
  length: number,
  isPeriod: boolean,
  results: Results,
  { runtime: { schedule } }: Compilation,
): Batches {
  let reference: Time | undefined;
  const passes = ({ group }: Result): boolean => {
    if (!isPeriod) {
      if (--group.quietUntil > 0) return false;
      group.quietUntil = length;
    } else {
      if (schedule.now < group.quietUntil) return false;
      group.quietUntil = results.settings.isGrouped ? schedule.now + length : schedule.nextBeat(reference!, length);
    }
    return true;
  };
  return onChange(results, (out) => (change) => {
    reference ??= schedule.now;
    out.next(results.of(change).filter(passes));
  });
}

/** Turns a stream's changes into the batches of rows that go out, as the `output` clause says. */
export function batches(spec: OutputSpec | null | undefined, results: Results, compilation: Compilation): Batches {
  if (!spec) return onChange(results, (out) => (change) => out.next(results.of(change)));
  const { rate, mode } = spec;
  const length = rate.isPeriod ? fixedPeriod(rate, compilation) : fixedCount(rate, compilation);
  if (mode === 'first') return firstOnly(length, rate.isPeriod, results, compilation);
  const gatherer = new Gatherer(spec, results, compilation);
  return rate.isPeriod ? everyPeriod(length, results, gatherer, compilation) : everyCount(length, results, gatherer);
}

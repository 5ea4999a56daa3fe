import { hint } from '../../../platform/text/nearest.ts';
import { compile } from '../expressions/expression.ts';
import { fixedCount, fixedNumber, fixedPeriod } from '../expressions/parameters.ts';
import type { Scope } from '../expressions/scope.ts';
import { keyOf } from '../expressions/values.ts';
import type { Evaluate } from '../frame.ts';
import type { Expression, WindowSpec } from '../language/syntax.ts';
import {
  type DataWindow,
  LengthBatchWindow,
  LengthWindow,
  TimeBatchWindow,
  TimeWindow,
  UniqueWindow,
  type WindowHost,
} from './windows.ts';

/** The windows of one stream, checked. */
export interface WindowPlan {
  readonly spec: WindowSpec;
  readonly make: (host: WindowHost) => DataWindow;
  /** What `groupwin` keeps a window for each of. */
  readonly partitionBy: readonly Expression[];
  readonly partitionOf: Evaluate;
  /** Events leave a window in the order in which they came. */
  readonly isInOrder: boolean;
}

/** How many parameters each takes, at least and at most. */
const WINDOWS = new Map<string, readonly [number, number]>([
  ['length', [1, 1]],
  ['time', [1, 1]],
  ['length_batch', [1, 1]],
  ['time_batch', [1, 2]],
  ['lastevent', [0, 0]],
  ['keepall', [0, 0]],
  ['unique', [1, Infinity]],
  ['groupwin', [1, Infinity]],
]);

/** Undefined for a stream with no window. */
export function planWindows(given: readonly WindowSpec[], scope: Scope): WindowPlan | undefined {
  const { compilation } = scope;
  // Esper's older name.
  const specs = given.map((spec) => (spec.name === 'groupby' ? { ...spec, name: 'groupwin' } : spec));
  for (const spec of specs) checkSpec(spec, scope);
  const grouping = specs[0]?.name === 'groupwin' ? specs.shift() : undefined;
  const [spec, second] = specs as (WindowSpec | undefined)[];
  if (spec === undefined && grouping === undefined) return undefined;
  const misplaced = specs.find(({ name }) => name === 'groupwin') ?? (spec === undefined ? grouping : undefined);
  if (misplaced !== undefined || spec === undefined)
    throw compilation.error(misplaced!, 'groupwin stands before a window, as in #groupwin(symbol)#length(10)');
  if (second !== undefined) throw compilation.error(second, 'a second window on one stream is not supported');
  return {
    spec,
    make: maker(spec, scope),
    partitionBy: grouping?.parameters.map(({ value }) => value) ?? [],
    partitionOf: keyIn(grouping?.parameters ?? [], scope),
    isInOrder: spec.name !== 'unique',
  };
}

function checkSpec(spec: WindowSpec, { compilation }: Scope): void {
  const { name, parameters } = spec;
  const [least, most] = WINDOWS.get(name) ?? [];
  if (least === undefined || most === undefined)
    throw compilation.error(spec, `there is no window "${name}"${hint(name, WINDOWS.keys())}`);
  if (
    name === 'time_batch' &&
    parameters.some(({ value }) => value.is === 'literal' && typeof value.value === 'string')
  )
    throw compilation.error(spec, 'flow control, such as FORCE_UPDATE, is not supported');
  if (parameters.length < least) throw compilation.error(spec, `${name} needs a parameter`);
  if (parameters.length > most) throw compilation.error(parameters[most].value, `${name} has a parameter too many`);
}

function keyIn(parameters: WindowSpec['parameters'], scope: Scope): Evaluate {
  return keyOf(parameters.map(({ value }) => compile(value, scope).evaluate));
}

function maker({ name, parameters }: WindowSpec, scope: Scope): WindowPlan['make'] {
  const { compilation } = scope;
  const [first, second] = parameters;
  switch (name) {
    case 'time': {
      const periodMs = fixedPeriod(first, compilation);
      return (host) => new TimeWindow(host, periodMs);
    }
    case 'time_batch': {
      const periodMs = fixedPeriod(first, compilation);
      if (second === undefined) return (host) => new TimeBatchWindow(host, periodMs);
      const reference = fixedNumber(second.value, compilation) % periodMs;
      return (host) => new TimeBatchWindow(host, periodMs, reference + host.schedule.offset);
    }
    case 'length_batch': {
      const size = fixedCount(first, compilation);
      return (host) => new LengthBatchWindow(host, size);
    }
    case 'unique': {
      const key = keyIn(parameters, scope);
      return (host) => new UniqueWindow(host, key);
    }
    default: {
      const size = name === 'lastevent' ? 1 : name === 'keepall' ? Infinity : fixedCount(first, compilation);
      return (host) => new LengthWindow(host, size);
    }
  }
}

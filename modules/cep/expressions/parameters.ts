import { grouped } from '../../../platform/text/format.ts';
import type { Compilation } from '../compilation.ts';
import type { Evaluate } from '../frame.ts';
import type { Expression, Node, Parameter } from '../language/syntax.ts';
import { MAX_HELD, MIN_PERIOD_MS } from '../limits.ts';
import { expectKind } from './conversions.ts';
import { compile } from './expression.ts';
import type { Scope } from './scope.ts';

/** A number with no unit is in seconds. */
const unitOf = ({ isPeriod }: Parameter): number => (isPeriod ? 1 : 1000);

export function fixedNumber(node: Expression, compilation: Compilation): number {
  const value = compile(node, { compilation, place: 'where a fixed number is needed', sources: [] }).constant?.value;
  if (typeof value !== 'number' || !Number.isFinite(value)) throw compilation.error(node, 'expected a fixed number');
  return value;
}

export function checkWhole(value: number, least: number, node: Node, compilation: Compilation): number {
  if (Number.isInteger(value) && value >= least && value <= MAX_HELD) return value;
  throw compilation.error(node, `expected a whole number from ${least} to ${grouped(MAX_HELD)}, not ${value}`);
}

/** A number of events. */
export function fixedCount({ value, isPeriod }: Parameter, compilation: Compilation): number {
  if (isPeriod) throw compilation.error(value, 'expected a number of events, not a period');
  return checkWhole(fixedNumber(value, compilation), 1, value, compilation);
}

/** In milliseconds. */
export function fixedPeriod(parameter: Parameter, compilation: Compilation): number {
  const periodMs = fixedNumber(parameter.value, compilation) * unitOf(parameter);
  if (periodMs < MIN_PERIOD_MS) throw compilation.error(parameter.value, `a period is at least ${MIN_PERIOD_MS} msec`);
  return periodMs;
}

/** A period that may depend on events. One that turns out shorter than the shortest, or null, is the shortest. */
export function compilePeriod(parameter: Parameter, scope: Scope): Evaluate<number> {
  const compiled = compile(parameter.value, scope);
  if (compiled.constant) fixedPeriod(parameter, scope.compilation);
  const count = expectKind(compiled, 'number', parameter.value, scope);
  const unitMs = unitOf(parameter);
  return (frame) => Math.max(MIN_PERIOD_MS, (count(frame) ?? 0) * unitMs || 0);
}

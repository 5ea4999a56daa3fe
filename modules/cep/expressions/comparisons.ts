import type { ValueType } from '../event-types.ts';
import type { Evaluate, Value } from '../frame.ts';
import type { ComparisonOperator, ExpressionOf } from '../language/syntax.ts';
import { compare, compareLoosely } from './values.ts';

type Known = NonNullable<Value>;
type Truth = Evaluate<boolean | null>;

export function orderOf(type: ValueType): (a: Known, b: Known) => number {
  return type === 'any' ? compareLoosely : compare;
}

export function equalityOf(type: ValueType): (a: Value, b: Value) => boolean {
  if (type !== 'any') return (a, b) => a === b;
  return (a, b) => a === b || (a !== null && b !== null && compareLoosely(a, b) === 0);
}

function testOf(operator: ComparisonOperator, type: ValueType): (a: Known, b: Known) => boolean {
  const order = orderOf(type);
  const equal = equalityOf(type);
  switch (operator) {
    case '=':
    case 'is':
      return equal;
    case '!=':
    case 'is not':
      return (a, b) => !equal(a, b);
    case '<':
      return (a, b) => order(a, b) < 0;
    case '<=':
      return (a, b) => order(a, b) <= 0;
    case '>':
      return (a, b) => order(a, b) > 0;
    case '>=':
      return (a, b) => order(a, b) >= 0;
  }
}

/** A comparison with null is null, but for `is` and `is not`. */
export function comparison(operator: ComparisonOperator, type: ValueType, [left, right]: readonly Evaluate[]): Truth {
  const test = testOf(operator, type);
  const seesNull = operator === 'is' || operator === 'is not';
  return (frame) => {
    const a = left(frame);
    const b = right(frame);
    return seesNull || (a !== null && b !== null) ? test(a!, b!) : null;
  };
}

/** If nothing in the list is equal and something in it is null, the answer is null. */
export function membership(type: ValueType, [value, ...list]: readonly Evaluate[]): Truth {
  const equal = equalityOf(type);
  return (frame) => {
    const wanted = value(frame);
    if (wanted === null) return null;
    let otherwise: false | null = false;
    for (let index = 0; index < list.length; index++) {
      const item = list[index](frame);
      if (item === null) otherwise = null;
      else if (equal(wanted, item)) return true;
    }
    return otherwise;
  };
}

/** The ends may be given in either order. */
export function range(
  { hasLow, hasHigh }: ExpressionOf<'range'>,
  type: ValueType,
  operands: readonly Evaluate[],
): Truth {
  const [value, first, second] = operands;
  const order = orderOf(type);
  const isAbove = testOf(hasLow ? '>=' : '>', type);
  const isBelow = testOf(hasHigh ? '<=' : '<', type);
  return (frame) => {
    const tested = value(frame);
    const a = first(frame);
    const b = second(frame);
    if (tested === null || a === null || b === null) return null;
    return order(a, b) > 0 ? isAbove(tested, b) && isBelow(tested, a) : isAbove(tested, a) && isBelow(tested, b);
  };
}

/** `and` if `decisive` is false, `or` if it is true. With no decisive term, a null one makes the answer null. */
export function junction(decisive: boolean, terms: readonly Truth[]): Truth {
  return (frame) => {
    let otherwise: boolean | null = !decisive;
    for (let index = 0; index < terms.length; index++) {
      const term = terms[index](frame);
      if (term === decisive) return decisive;
      if (term === null) otherwise = null;
    }
    return otherwise;
  };
}

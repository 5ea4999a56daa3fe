import type { Evaluate, Frame } from '../frame.ts';
import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf } from '../language/syntax.ts';
import { comparison, equalityOf, junction, membership, range } from './comparisons.ts';
import { convert, expectKind, readType, unify } from './conversions.ts';
import { compileCall } from './functions.ts';
import { likeMatcher } from './like.ts';
import { findProperty, unknownProperty } from './properties.ts';
import { type Compiled, constant, type Scope } from './scope.ts';
import { ARITHMETIC } from './values.ts';

/** Turns an expression into a closure. Its text never becomes code. */
export function compile(node: Expression, scope: Scope): Compiled {
  return scope.compilation.within(node, () => compileNode(node, scope));
}

/** Whether all the conditions are true; null is not. */
export function compileTest(conditions: readonly Expression[], scope: Scope): Evaluate<boolean> {
  const terms = conditions.map((condition) => truthOf(condition, scope));
  const test = terms.length === 1 ? terms[0] : junction(false, terms);
  return (frame) => test(frame) === true;
}

function truthOf(node: Expression, scope: Scope): Evaluate<boolean | null> {
  return expectKind(compile(node, scope), 'boolean', node, scope);
}

function unified(nodes: readonly Expression[], scope: Scope): ReturnType<typeof unify> {
  const operands = nodes.map((node) => compile(node, scope));
  return unify(operands, nodes, scope);
}

function compileNode(node: Expression, scope: Scope): Compiled {
  switch (node.is) {
    case 'literal':
      return constant(node.value);
    case 'property':
      return property(node, scope);
    case 'call':
      return compileCall(node, scope, compile);
    case 'star':
      throw scope.compilation.error(node, 'only count, first and last take a "*"');
    case 'binary':
      return binary(node, scope);
    case 'and':
    case 'or': {
      const terms = node.terms.map((term) => truthOf(term, scope));
      return { type: 'boolean', evaluate: junction(node.is === 'or', terms) };
    }
    case 'not': {
      const operand = truthOf(node.operand, scope);
      return { type: 'boolean', evaluate: (frame) => negate(operand(frame)) };
    }
    case 'in': {
      const { type, all } = unified([node.value, ...node.list], scope);
      return { type: 'boolean', evaluate: membership(type, all) };
    }
    case 'range': {
      const { type, all } = unified([node.value, node.low, node.high], scope);
      return { type: 'boolean', evaluate: range(node, type, all) };
    }
    case 'like':
      return like(node, scope);
    case 'case':
      return choice(node, scope);
    case 'cast': {
      const { kind, isWhole } = readType(node.type, scope.compilation);
      const value = convert(compile(node.value, scope), kind, node, scope);
      return { type: kind, evaluate: isWhole ? (frame) => truncate(value(frame) as number | null) : value };
    }
  }
}

const negate = (value: boolean | null): boolean | null => (value === null ? null : !value);
const truncate = (value: number | null): number | null => (value === null ? null : Math.trunc(value) + 0);

function property(node: ExpressionOf<'property'>, scope: Scope): Compiled {
  const [name] = node.path;
  const isBare = node.path.length === 1 && !node.isDynamic;
  if (isBare && name.toLowerCase() === 'current_timestamp')
    return compile({ is: 'call', at: node.at, name, isDistinct: false, parameters: [] }, scope);
  const aliased = isBare ? scope.aliases?.get(name) : undefined;
  if (aliased !== undefined) return compile(aliased, { ...scope, aliases: undefined });
  const found = findProperty(node, scope);
  if (found === undefined) throw unknownProperty(node, scope);
  return found;
}

function binary({ operator, left, right }: ExpressionOf<'binary'>, scope: Scope): Compiled {
  if (operator === '||') {
    const [first, second] = [left, right].map((node) => convert(compile(node, scope), 'text', node, scope));
    return { type: 'text', evaluate: ofBoth(first, second, (a, b) => (a as string) + (b as string)) };
  }
  if (!Object.hasOwn(ARITHMETIC, operator)) {
    const { type, all } = unified([left, right], scope);
    return { type: 'boolean', evaluate: comparison(operator as ComparisonOperator, type, all) };
  }
  const [a, b] = [compile(left, scope), compile(right, scope)];
  const operate = ARITHMETIC[operator as ArithmeticOperator];
  const evaluate = ofBoth(expectKind(a, 'number', left, scope), expectKind(b, 'number', right, scope), operate);
  // Constants read nothing of a frame.
  return a.constant && b.constant ? constant(evaluate(undefined as unknown as Frame)) : { type: 'number', evaluate };
}

/** Null if either operand is. */
function ofBoth<Operand, Result>(
  left: Evaluate<Operand | null>,
  right: Evaluate<Operand | null>,
  operate: (a: Operand, b: Operand) => Result,
): Evaluate<Result | null> {
  return (frame) => {
    const a = left(frame);
    const b = a === null ? null : right(frame);
    return a === null || b === null ? null : operate(a, b);
  };
}

function like(node: ExpressionOf<'like'>, scope: Scope): Compiled {
  const escape = node.escape ?? '\\';
  if (escape.length !== 1) throw scope.compilation.error(node, 'the escape of like is one character');
  const value = convert(compile(node.value, scope), 'text', node, scope) as Evaluate<string | null>;
  const pattern = expectKind(compile(node.pattern, scope), 'text', node.pattern, scope);
  let last = { pattern: '', matches: likeMatcher('', escape) };
  const evaluate = ofBoth(value, pattern, (text, wanted) => {
    if (wanted !== last.pattern) last = { pattern: wanted, matches: likeMatcher(wanted, escape) };
    return last.matches(text);
  });
  return { type: 'boolean', evaluate };
}

function choice({ at, subject, branches, otherwise }: ExpressionOf<'case'>, scope: Scope): Compiled {
  const whens = branches.map(([when]) => when);
  const tested = unified([subject ?? { is: 'literal', at, value: true }, ...whens], scope);
  const [value, ...candidates] = tested.all;
  const equal = equalityOf(tested.type);
  const results = unified(
    [...branches.map(([, then]) => then), otherwise ?? { is: 'literal', at, value: null }],
    scope,
  );
  return {
    type: results.type,
    evaluate(frame) {
      const wanted = value(frame);
      let index = 0;
      while (index < candidates.length && !equal(wanted, candidates[index](frame))) index++;
      return results.all[index](frame);
    },
  };
}

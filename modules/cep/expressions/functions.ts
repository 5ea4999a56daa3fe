import { hint } from '../../../platform/text/nearest.ts';
import { type Expression, type ExpressionOf, isCondition } from '../language/syntax.ts';
import { expectKind, unify } from './conversions.ts';
import type { Compiled, Scope } from './scope.ts';

type Call = ExpressionOf<'call'>;
type Compile = (node: Expression, scope: Scope) => Compiled;

export const AGGREGATES = ['count', 'sum', 'avg', 'min', 'max', 'stddev', 'first', 'last'] as const;

/** As in Java's Math, each with as many parameters as it declares. */
const MATHS: Readonly<Record<string, (a: number, b: number) => number>> = {
  abs: Math.abs,
  signum: Math.sign,
  round: Math.round,
  floor: Math.floor,
  ceil: Math.ceil,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  pow: Math.pow,
  hypot: Math.hypot,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log10: Math.log10,
  log1p: Math.log1p,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  tanh: Math.tanh,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  min: Math.min,
  max: Math.max,
};

const OTHERS = ['prev', 'prior', 'coalesce', 'exists', 'current_timestamp'];

/** Esper's functions that are left out. They are named as such, rather than as typos. */
const LEFT_OUT =
  /^(median|avedev|f(min|max)(ever)?|(min|max)(by|ever|byever)|(first|last|count)ever|nth|rate|leaving|window|sorted|prev(tail|count|window)|instanceof|typeof|istream|grouping|random|any|all|some)$/;

export function checkCount(call: Call, least: number, most: number, { compilation }: Scope): void {
  const { length } = call.parameters;
  if (length >= least && length <= most) return;
  const wanted = least === most ? least : most === Infinity ? `at least ${least}` : `${least} or ${most}`;
  throw compilation.error(call, `${call.name} takes ${wanted} parameter${most === 1 ? '' : 's'}, not ${length}`);
}

export function compileCall(call: Call, scope: Scope, compile: Compile): Compiled {
  const { compilation, place } = scope;
  const written = call.name.toLowerCase();
  const name = written.replace(/^(java\.lang\.)?math\./, '');
  const isExtreme = name === 'min' || name === 'max';
  // With more than one value, min and max choose among those.
  const isChoice = isExtreme && call.parameters.length > 1 && !isCondition(call.parameters[1]);
  if (AGGREGATES.some((known) => known === written) && !isChoice) {
    if (scope.aggregate === undefined) throw compilation.error(call, `the aggregate ${name} cannot stand ${place}`);
    return scope.aggregate({ ...call, name }, scope);
  }
  if (call.isDistinct) throw compilation.error(call, 'only an aggregate takes distinct');
  if (Object.hasOwn(MATHS, name)) {
    checkCount(call, MATHS[name].length, isExtreme ? Infinity : MATHS[name].length, scope);
    return maths(MATHS[name], call, scope, compile);
  }
  switch (written) {
    case 'prev':
    case 'prior':
      if (scope.recall === undefined) throw compilation.error(call, `${name} cannot stand ${place}`);
      return scope.recall({ ...call, name }, scope);
    case 'coalesce':
      return coalesce(call, scope, compile);
    case 'exists': {
      checkCount(call, 1, 1, scope);
      const { evaluate } = compile(call.parameters[0], scope);
      return { type: 'boolean', evaluate: (frame) => evaluate(frame) !== null };
    }
    case 'current_timestamp':
      checkCount(call, 0, 0, scope);
      if (scope.isRepeated) throw compilation.error(call, `current_timestamp cannot stand ${place}; use time`);
      return { type: 'number', evaluate: () => compilation.runtime.now() };
  }
  if (LEFT_OUT.test(name)) throw compilation.error(call, `the function ${call.name} is not supported`);
  if (name.includes('.')) throw compilation.error(call, `calling a method, such as ${call.name}, is not supported`);
  const known = [...AGGREGATES, ...OTHERS, ...Object.keys(MATHS)];
  throw compilation.error(call, `there is no function "${call.name}"${hint(name, known)}`);
}

function maths(operate: (a: number, b: number) => number, call: Call, scope: Scope, compile: Compile): Compiled {
  const [first, ...rest] = call.parameters.map((node) => expectKind(compile(node, scope), 'number', node, scope));
  return {
    type: 'number',
    evaluate(frame) {
      let result = first(frame);
      if (rest.length === 0) return result === null ? null : operate(result, NaN) + 0;
      for (let index = 0; index < rest.length && result !== null; index++) {
        const next = rest[index](frame);
        result = next === null ? null : operate(result, next);
      }
      return result;
    },
  };
}

function coalesce(call: Call, scope: Scope, compile: Compile): Compiled {
  checkCount(call, 2, Infinity, scope);
  const operands = call.parameters.map((node) => compile(node, scope));
  const { type, all } = unify(operands, call.parameters, scope);
  return {
    type,
    evaluate(frame) {
      let value = null;
      for (let index = 0; index < all.length && value === null; index++) value = all[index](frame);
      return value;
    },
  };
}

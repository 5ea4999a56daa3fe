import type { ValueType } from '../event-types.ts';
import { expectKind } from '../expressions/conversions.ts';
import { compile, compileTest } from '../expressions/expression.ts';
import { checkCount } from '../expressions/functions.ts';
import { type Compiled, constant, type Scope } from '../expressions/scope.ts';
import type { Evaluate, Value } from '../frame.ts';
import type { ExpressionOf } from '../language/syntax.ts';
import { MAX_HELD } from '../limits.ts';
import {
  type Aggregator,
  type Beats,
  Champion,
  Count,
  Distinct,
  HeapExtreme,
  ScannedExtreme,
  SlidingExtreme,
} from './aggregators.ts';
import { LinkedEnd, SlidingEnd } from './ends.ts';
import { Average, StandardDeviation, Sum } from './sums.ts';

type Call = ExpressionOf<'call'>;

/** How events leave a group. The cheapest state that is right for it is chosen. */
export type Leaving = 'never' | 'inOrder' | 'inAnyOrder';

export interface Aggregate {
  /** What an event gives it; undefined for nothing. */
  readonly input: Evaluate<Value | undefined>;
  readonly make: () => Aggregator;
}

/** The aggregates of one statement. Each group has an aggregator for each, in this order. */
export class Aggregates {
  readonly all: Aggregate[] = [];

  constructor(private readonly leaving: Leaving) {}

  readonly compile = (call: Call, outer: Scope): Compiled => {
    const { compilation, sources, recall } = outer;
    const scope: Scope = { compilation, sources, recall, place: `inside ${call.name}`, isRepeated: true };
    checkCount(call, 1, 2, scope);
    const { name, isDistinct } = call;
    const isEnd = name === 'first' || name === 'last';
    const [, condition] = call.parameters;
    if (isEnd && (isDistinct || condition?.is === 'literal'))
      throw compilation.error(call, `${name} with ${isDistinct ? 'distinct' : 'an index'} is not supported`);

    const { type, evaluate } = operandOf(call, scope);
    const counts = condition && compileTest([condition], scope);
    const skipsNaN = name === 'min' || name === 'max';
    const input: Aggregate['input'] = (frame) => {
      if (counts !== undefined && !counts(frame)) return undefined;
      const value = evaluate(frame);
      return (value === null && !isEnd) || (skipsNaN && Number.isNaN(value)) ? undefined : value;
    };
    const plain = maker(name, type, this.leaving);
    const countValues = compilation.tally(call, MAX_HELD, 'distinct values');
    // The smallest of the different values is the smallest of all.
    const make = isDistinct && !skipsNaN ? () => new Distinct(plain(), countValues) : plain;
    const index = this.all.push({ input, make }) - 1;
    return { type: name === 'count' ? 'number' : type, evaluate: (frame) => frame.group!.aggregators[index].value() };
  };
}

function operandOf({ name, parameters: [node], isDistinct }: Call, scope: Scope): Compiled {
  const takesAnything = name === 'count' || name === 'first' || name === 'last';
  if (node.is === 'star' && takesAnything && !isDistinct) {
    const [source, second] = scope.sources;
    if (name === 'count') return constant(true);
    if (second === undefined) return { type: source.schema, evaluate: source.event };
    throw scope.compilation.error(node, `in a join, ${name} needs a stream's name in place of the "*"`);
  }
  const operand = compile(node, scope);
  if (takesAnything || (operand.type === 'text' && (name === 'min' || name === 'max'))) return operand;
  return { type: 'number', evaluate: expectKind(operand, 'number', node, scope) };
}

function maker(name: string, type: ValueType, leaving: Leaving): () => Aggregator {
  switch (name) {
    case 'count':
      return () => new Count();
    case 'sum':
      return () => new Sum();
    case 'avg':
      return () => new Average();
    case 'stddev':
      return () => new StandardDeviation();
    case 'first':
    case 'last':
      if (leaving === 'never') return () => new Champion(() => name === 'last');
      return leaving === 'inOrder' ? () => new SlidingEnd(name) : () => new LinkedEnd(name);
    default: {
      const beats: Beats = name === 'min' ? (a, b) => a < b : (a, b) => a > b;
      if (leaving === 'never') return () => new Champion(beats);
      if (leaving === 'inOrder') return () => new SlidingExtreme(beats);
      return type === 'number' ? () => new HeapExtreme(name === 'min' ? 1 : -1) : () => new ScannedExtreme(beats);
    }
  }
}

import { quote } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';
import type { Compilation } from '../compilation.ts';
import type { Kind, ValueType } from '../event-types.ts';
import type { Evaluate } from '../frame.ts';
import type { Named, Node } from '../language/syntax.ts';
import type { Compiled, Scope } from './scope.ts';
import { toBoolean, toNumber, toText } from './values.ts';

/** Java's types, by what they are here. */
const TYPES: Readonly<Record<Kind | 'whole', readonly string[]>> = {
  number: ['double', 'float', 'bigdecimal'],
  whole: ['int', 'integer', 'long', 'short', 'byte', 'biginteger'],
  text: ['string'],
  boolean: ['boolean', 'bool'],
  any: ['object'],
};

/** How files say that a cell has no value. */
const BLANK = /^\s*(null|nan|n\/?a|-)?\s*$/i;

export function describeType(type: ValueType): string {
  if (typeof type === 'object') return 'an event';
  return { number: 'a number', text: 'text', boolean: 'true or false', any: 'a value' }[type];
}

export function readType(name: Named, compilation: Compilation): { kind: Kind; isWhole: boolean } {
  const [found] = Object.entries(TYPES).find(([, names]) => names.includes(name.text.toLowerCase())) ?? [];
  if (/date|time|calendar/i.test(name.text))
    throw compilation.error(name, `a type of dates, such as ${name.text}, is not supported`);
  if (found === undefined)
    throw compilation.error(
      name,
      `the type "${name.text}" is not supported${hint(name.text, Object.values(TYPES).flat())}`,
    );
  return found === 'whole' ? { kind: 'number', isWhole: true } : { kind: found as Kind, isWhole: false };
}

/** What cannot be converted is null, as in Esper. For a number there is a warning too, since an average would hide it. */
export function convert({ type, evaluate }: Compiled, kind: Kind, node: Node, { compilation }: Scope): Evaluate {
  if (type === kind || kind === 'any') return evaluate;
  if (kind === 'text') return (frame) => toText(evaluate(frame));
  if (kind === 'boolean') return (frame) => toBoolean(evaluate(frame));
  const warn = compilation.warnOnce(node);
  const warnOf = (text: string): void => warn(() => `${quote(text)} is not a number, so it counts as null`);
  return (frame) => {
    const value = evaluate(frame);
    const number = toNumber(value);
    if (number === null && typeof value === 'string' && !BLANK.test(value)) warnOf(value);
    return number;
  };
}

interface ValueOfKind {
  number: number;
  text: string;
  boolean: boolean;
}

/** An operand that has to be of one kind. Only one whose type is not known yet is converted. */
export function expectKind<Wanted extends keyof ValueOfKind>(
  compiled: Compiled,
  kind: Wanted,
  node: Node,
  scope: Scope,
): Evaluate<ValueOfKind[Wanted] | null> {
  if (compiled.type !== kind && compiled.type !== 'any')
    throw scope.compilation.error(node, `expected ${describeType(kind)}, but this is ${describeType(compiled.type)}`);
  return convert(compiled, kind, node, scope) as Evaluate<ValueOfKind[Wanted] | null>;
}

/** Brings operands that are compared, or that stand in for each other, to one type. */
export function unify(
  operands: readonly Compiled[],
  nodes: readonly Node[],
  scope: Scope,
): { type: ValueType; all: Evaluate[] } {
  const type = operands.find((operand) => operand.type !== 'any')?.type ?? 'any';
  const all = operands.map((operand, index) => {
    if (typeof type !== 'object' && type !== 'any') return expectKind(operand, type, nodes[index], scope);
    if (typeof operand.type === 'object' || operand.type === 'any') return operand.evaluate;
    throw scope.compilation.error(nodes[index], `expected an event, but this is ${describeType(operand.type)}`);
  });
  const isOneType = typeof type !== 'object' || operands.every((operand) => operand.type === type);
  return { type: isOneType ? type : 'any', all };
}

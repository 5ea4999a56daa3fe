import { hint, nearest } from '../../../platform/text/nearest.ts';
import type { Schema, ValueType } from '../event-types.ts';
import type { Evaluate, Value } from '../frame.ts';
import type { ExpressionOf } from '../language/syntax.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Compiled, Scope, Source } from './scope.ts';

type Property = ExpressionOf<'property'>;
type Bag = Readonly<Record<string, Value | undefined>>;

/** Marketcetera's names for our fields. */
const ALIASES = new Map([
  ['instrument', 'symbol'],
  ['instrumentAsString', 'symbol'],
  ['symbolAsString', 'symbol'],
  ['timeMillis', 'time'],
]);

const isObject = (value: unknown): value is Bag => typeof value === 'object' && value !== null;
/** Every read by a name from a statement goes through here, so none reaches a prototype. */
const own = (bag: Bag, name: string): Value | undefined => (Object.hasOwn(bag, name) ? bag[name] : undefined);

/** Where an event has its properties: a row and a plain value have them one level down. */
export function bagOf(event: object): Bag {
  const { type, values, value } = event as Bag;
  const inner = type === 'row' ? values : type === 'data' ? value : undefined;
  return isObject(inner) ? inner : (event as Bag);
}

function lookUp(event: Value, name: string): Value | undefined {
  if (!isObject(event)) return undefined;
  const found = own(bagOf(event), name);
  return found === undefined ? own(event, name) : found;
}

/** The name of the field that `name` means in `schema`, if it has one. */
function fieldIn({ fields }: Schema, name: string): string | undefined {
  const field = fields.has(name) ? name : (ALIASES.get(name) ?? name);
  return fields.has(field) || field === 'time' ? field : undefined;
}

/** Users can send events of any shape, so what is read is checked: a value of the wrong type is null. */
function checked(type: ValueType, read: Evaluate<Value | undefined>): Evaluate {
  if (type === 'any') return (frame) => read(frame) ?? null;
  if (type === 'number') return (frame) => asNumber(read(frame));
  if (type === 'text') return (frame) => asText(read(frame));
  const expected = type === 'boolean' ? 'boolean' : 'object';
  return (frame) => {
    const value = read(frame);
    return typeof value === expected ? value! : null;
  };
}

const asNumber = (value: unknown): number | null => (typeof value === 'number' ? value : null);
const asText = (value: unknown): string | null => (typeof value === 'string' ? value : null);

export function readField(schema: Schema, field: string, event: Evaluate): Compiled {
  const type = schema.fields.get(field) ?? 'number';
  if (!schema.isBuiltIn) return { type, evaluate: checked(type, (frame) => lookUp(event(frame), field)) };
  // A read by a fixed name is several times faster than one by a variable, and these three are most of all reads.
  if (field === 'price') return { type, evaluate: (frame) => asNumber((event(frame) as Bag | null)?.price) };
  if (field === 'size') return { type, evaluate: (frame) => asNumber((event(frame) as Bag | null)?.size) };
  if (field === 'symbol') return { type, evaluate: (frame) => asText((event(frame) as Bag | null)?.symbol) };
  return { type, evaluate: checked(type, (frame) => (event(frame) as Bag | null)?.[field]) };
}

const isAlike = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
const written = (name: string): string => (/^\p{L}[\p{L}\p{N}_]*$/u.test(name) ? name : `\`${name}\``);

/** A property that only the event itself can tell of. If the first to lack it suggests a typo, there is a warning. */
function readDynamic(name: string, event: Evaluate, node: Property, { compilation }: Scope): Compiled {
  const alias = ALIASES.get(name);
  const warn = compilation.warnOnce(node);
  const lacking = (holder: object) => (): string | undefined => {
    const names = Object.keys(bagOf(holder));
    // The same word in another case, or within a name such as Close/Last or <CLOSE>.
    const meant = names.find((other) => [other, ...other.split(/[^\p{L}\p{N}]+/u)].some((word) => isAlike(word, name)));
    if (node.isDynamic && meant === undefined) return undefined;
    return `an event has no "${name}", so that is null${meant === undefined ? hint(name, names) : `; did you mean ${written(meant)}?`}`;
  };
  return {
    type: 'any',
    evaluate(frame) {
      const holder = event(frame);
      const value = lookUp(holder, name);
      if (value !== undefined || !isObject(holder)) return value ?? null;
      const aliased = alias === undefined ? undefined : lookUp(holder, alias);
      if (aliased === undefined) warn(lacking(holder));
      return aliased ?? null;
    },
  };
}

function readPath(source: Source, path: readonly string[], node: Property, scope: Scope): Compiled {
  let read: Compiled = { type: source.schema, evaluate: source.event };
  const fields: string[] = [];
  for (const name of path) {
    const { type, evaluate } = read;
    // An instrument is its symbol here.
    if (name === 'symbol' && fields.at(-1) === 'symbol') continue;
    const field = typeof type === 'object' ? fieldIn(type, name) : undefined;
    if (typeof type === 'object' && field !== undefined && !type.isOpen) read = readField(type, field, evaluate);
    else if (type === 'any' || (typeof type === 'object' && (type.isOpen || node.isDynamic)))
      read = readDynamic(name, evaluate, node, scope);
    else if (typeof type === 'object') throw scope.compilation.error(node, lacks([type], name));
    else throw scope.compilation.error(node, `${fields.at(-1)} has no properties, so there is no "${name}" in it`);
    if (fields.push(field ?? name) > MAX_NESTING)
      throw scope.compilation.tooMany(node, MAX_NESTING, 'names in a property');
  }
  scope.onRead?.(source, fields);
  return read;
}

function lacks(schemas: readonly Schema[], name: string, more: readonly string[] = []): string {
  const owners = [...new Set(schemas.map((schema) => schema.name))];
  const names = new Set([...schemas.flatMap(({ fields }) => [...fields.keys()]), ...more]);
  const aliases = [...ALIASES].filter(([alias, field]) => names.has(field) && nearest(name, [alias]));
  const all = [...names, ...aliases.map(([alias]) => alias)];
  return `${owners.join(' and ')} ${owners.length > 1 ? 'have' : 'has'} no property "${name}"${hint(name, all)}`;
}

/** Undefined if no stream has such a property. */
export function findProperty(node: Property, scope: Scope): Compiled | undefined {
  const [first, ...rest] = node.path;
  const unnamed = scope.sources.filter(({ needsName }) => !needsName);
  const named = scope.sources.filter(({ name }) => name === first);
  const known = unnamed.filter(({ schema }) => fieldIn(schema, first) !== undefined);
  const isQualified = named.length > 0 && (rest.length > 0 || (known.length === 0 && !node.isDynamic));
  const possible = unnamed.filter(({ schema }) => schema.isOpen);
  const owners = isQualified
    ? named
    : ([known, possible, node.isDynamic ? unnamed : []].find(({ length }) => length) ?? []);
  if (owners.length > 1) {
    const choice = owners.map(({ name }) => `${name}.${first}`).join(' or ');
    const advice = owners[0].name === owners[1].name ? 'give each a name with as' : `write ${choice}`;
    throw scope.compilation.error(node, `"${first}" could be of either stream; ${advice}`);
  }
  return owners.length === 0 ? undefined : readPath(owners[0], isQualified ? rest : node.path, node, scope);
}

export function unknownProperty(node: Property, { compilation, sources, place }: Scope): Error {
  const [first] = node.path;
  const schemas = sources.filter(({ needsName }) => !needsName).map(({ schema }) => schema);
  const names = node.path.length > 1 ? sources.map(({ name }) => name) : [];
  if (schemas.length > 0) return compilation.error(node, lacks(schemas, first, names));
  return compilation.error(node, `"${first}" is not known ${place}${hint(first, names)}`);
}

import type { Message } from '../../../platform/model/messages.ts';
import { hint } from '../../../platform/text/nearest.ts';
import type { Schema, ValueType } from '../event-types.ts';
import { compile } from '../expressions/expression.ts';
import { bagOf, readField } from '../expressions/properties.ts';
import type { Compiled, Scope } from '../expressions/scope.ts';
import { type Evaluate, rowOf, type Value } from '../frame.ts';
import type { Column, Node, Select } from '../language/syntax.ts';

/** What a `select` list makes of a frame. */
export interface Projection {
  readonly schema: Pick<Schema, 'fields' | 'isOpen'>;
  /** Null where the event to pass on is missing, as a tag of an `or` can be. */
  readonly project: Evaluate<Message | null>;
  /** It hands on the event itself, and makes no row. */
  readonly passesEvent: boolean;
}

interface NamedColumn extends Node, Compiled {
  readonly name: string;
}

/** A column with no alias is named by its text, less the spaces that it can do without. */
function nameOf(text: string): string {
  const tokens = /('[^']*'|"[^"]*")|`([^`]*)`|\s*([-+*/%,<>=!|])\s*|(\()\s+|\s+(\))|\s+/g;
  const bare = text.replace(/\/\*.*?\*\/|\/\/.*/g, ' ').trim();
  return bare.replace(tokens, (...groups: (string | undefined)[]) => groups.slice(1, 6).find(Boolean) ?? ' ');
}

/** The event that `*` or `name.*` stands for. */
function wholeEvent(column: Column, scope: Scope): Compiled & { readonly type: Schema } {
  const { sources, compilation } = scope;
  if (column.is !== 'stream') {
    scope.onRead?.(sources[0], []);
    return { type: sources[0].schema, evaluate: sources[0].event };
  }
  const names = sources.flatMap(({ name, schema }) => [
    name,
    ...[...schema.fields].flatMap(([field, type]) => (typeof type === 'object' ? [field] : [])),
  ]);
  if (!names.includes(column.stream))
    throw compilation.error(column, `there is no stream "${column.stream}"${hint(column.stream, names)}`);
  const { type, evaluate } = compile({ is: 'property', at: column.at, path: [column.stream], isDynamic: false }, scope);
  if (typeof type !== 'object')
    throw compilation.error(column, `"${column.stream}" is also a property; rename the stream`);
  return { type, evaluate };
}

export function compileColumns({ columns, into }: Select, scope: Scope): Projection {
  const { compilation, sources } = scope;
  const isWhole = (column: Column): boolean =>
    column.is === 'all' ? sources.length === 1 : column.is === 'stream' && column.alias === null;
  if (columns.length === 1 && isWhole(columns[0]) && !into?.columns) {
    const { type, evaluate } = wholeEvent(columns[0], scope);
    return { schema: type, project: evaluate as Evaluate<Message | null>, passesEvent: true };
  }

  /** Maps whose every property is copied into the row. */
  const spread: Evaluate[] = [];
  let named = columns.flatMap((column): NamedColumn[] => {
    const { at } = column;
    if (column.is === 'value')
      return [{ at, name: column.alias ?? nameOf(column.text), ...compile(column.value, scope) }];
    if (column.is === 'stream' && column.alias !== null)
      return [{ at, name: column.alias, ...wholeEvent(column, scope) }];
    if (!isWhole(column)) {
      for (const source of sources) scope.onRead?.(source, []);
      return sources.map(({ name, schema, event }) => ({ at, name, type: schema, evaluate: event }));
    }
    const { type: schema, evaluate } = wholeEvent(column, scope);
    if (schema.isOpen) spread.push(evaluate);
    const fields = [...schema.fields.keys()].filter((field) => !schema.isBuiltIn || field !== 'type');
    return fields.map((name) => ({ at, name, ...readField(schema, name, evaluate) }));
  });
  if (into?.columns) {
    const { name, columns: names } = into;
    if (names.length !== named.length || spread.length > 0)
      throw compilation.error(name, `insert into names ${names.length} columns, but select gives ${named.length}`);
    named = named.map((column, index) => ({ ...column, at: names[index].at, name: names[index].text }));
  }
  const fields = new Map<string, ValueType>();
  for (const column of named) {
    if (fields.has(column.name))
      throw compilation.error(column, `two columns are named ${column.name}; rename one with as`);
    fields.set(column.name, column.type);
  }
  return { schema: { fields, isOpen: spread.length > 0 }, project: rowMaker(named, spread, scope), passesEvent: false };
}

function rowMaker(columns: readonly NamedColumn[], spread: readonly Evaluate[], scope: Scope): Evaluate<Message> {
  const { runtime } = scope.compilation;
  // A row has its columns as its own properties before they are set, so no name, not even __proto__, reaches a prototype.
  const blank: Record<string, Value> = Object.fromEntries(columns.map(({ name }) => [name, null]));
  return (frame) => {
    let values = { ...blank };
    for (let index = spread.length - 1; index >= 0; index--) {
      const event = spread[index](frame) as object | null;
      if (event !== null) values = { ...(bagOf(event) as Record<string, Value>), ...values };
    }
    for (let index = 0; index < columns.length; index++) values[columns[index].name] = columns[index].evaluate(frame);
    return rowOf(values, runtime.now());
  };
}

import type { Compilation } from '../compilation.ts';
import type { Schema, ValueType } from '../event-types.ts';
import type { Evaluate, Value } from '../frame.ts';
import type { Expression, ExpressionOf } from '../language/syntax.ts';

/** A compiled expression. What it gives is of its type, or null. */
export interface Compiled {
  readonly type: ValueType;
  readonly evaluate: Evaluate;
  /** Set if it reads nothing of an event or of the clock. */
  readonly constant?: { readonly value: Value } | undefined;
}

/** A stream, or a tag of a pattern, whose properties an expression can name. */
export interface Source {
  readonly name: string;
  readonly schema: Schema;
  readonly event: Evaluate<object | null>;
  /** Its properties have to be written with its name. */
  readonly needsName?: boolean;
}

/** What an expression may refer to where it stands. */
export interface Scope {
  readonly compilation: Compilation;
  /** The place, for messages: "in a filter". */
  readonly place: string;
  readonly sources: readonly Source[];
  /** Told of each property that is read outside an aggregate. */
  readonly onRead?: ((source: Source, path: readonly string[]) => void) | undefined;
  /** The columns by their aliases, where those can be used. */
  readonly aliases?: ReadonlyMap<string, Expression> | undefined;
  readonly aggregate?: ((call: ExpressionOf<'call'>, scope: Scope) => Compiled) | undefined;
  /** Compiles `prev` and `prior`. */
  readonly recall?: ((call: ExpressionOf<'call'>, scope: Scope) => Compiled) | undefined;
  /** The expression is worked out again when its event leaves, and has to give the same then. */
  readonly isRepeated?: boolean;
}

/** A scope of one stream, whose event is the frame's own. */
export function streamScope(compilation: Compilation, place: string, name: string, schema: Schema): Scope {
  return { compilation, place, sources: [{ name, schema, event: (frame) => frame.event }] };
}

export function constant(value: number | string | boolean | null): Compiled {
  const type = value === null ? 'any' : typeof value === 'string' ? 'text' : (typeof value as 'number' | 'boolean');
  return { type, evaluate: () => value, constant: { value } };
}

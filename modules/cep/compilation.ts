import type { UserError } from '../../platform/model/errors.ts';
import { grouped } from '../../platform/text/format.ts';
import { builtInType, type Schema, unknownType } from './event-types.ts';
import type { RequestText } from './language/request-text.ts';
import type { Filter, Named, Node } from './language/syntax.ts';
import { MAX_DECLARED_TYPES, MAX_OPERATOR_CHAIN } from './limits.ts';
import type { Runtime } from './runtime.ts';

/** Counts what a statement holds, and throws when that passes a limit. */
export type Tally = (change: number) => void;

/** What the parts of one request's statements share while they are compiled. */
export class Compilation {
  /** The request's own types, which reach the namespace only if all of it is sound. */
  private readonly declared = new Map<string, Schema>();
  private depth = 0;

  constructor(
    private readonly text: RequestText,
    readonly runtime: Runtime,
  ) {}

  error(node: Node, cause: string): UserError {
    return this.text.error(node, cause);
  }

  /** A function that warns about `node` the first time that it is given a cause. */
  warnOnce(node: Node): (cause: () => string | undefined) => void {
    let isSpent = false;
    return (cause) => {
      const text = isSpent ? undefined : cause();
      isSpent = true;
      if (text !== undefined) this.runtime.warn(this.text.pointAt(node, text));
    };
  }

  tooMany(node: Node, limit: number, what: string): UserError {
    return this.error(node, `there are more than ${grouped(limit)} ${what}`);
  }

  tally(node: Node, limit: number, what: string): Tally {
    let count = 0;
    return (change) => {
      if ((count += change) > limit) throw this.tooMany(node, limit, what);
    };
  }

  /** Compiles a part of `node`. The depth is bounded, since the compiled code calls itself as deeply. */
  within<Result>(node: Node, compile: () => Result): Result {
    if (++this.depth > MAX_OPERATOR_CHAIN) throw this.tooMany(node, MAX_OPERATOR_CHAIN, 'operators in a chain');
    const result = compile();
    this.depth--;
    return result;
  }

  schemaOf(filter: Filter): Schema {
    const { type } = filter;
    const { declared } = this.runtime;
    const schema = builtInType(type) ?? this.declared.get(type) ?? declared.get(type);
    if (schema === undefined)
      throw this.error(filter, unknownType(type, [...this.declared.keys(), ...declared.keys()]));
    return schema;
  }

  /** A name may be declared again, as reloaded code does. Later statements go by the later declaration. */
  declare(name: Named, { fields, isOpen = false }: Pick<Schema, 'fields' | 'isOpen'>): void {
    const { text } = name;
    const { declared } = this.runtime;
    if (builtInType(text)) throw this.error(name, `${text} is a built-in type; choose another name`);
    if (!declared.has(text) && new Set([...declared.keys(), ...this.declared.keys(), text]).size > MAX_DECLARED_TYPES)
      throw this.tooMany(name, MAX_DECLARED_TYPES, 'declared types in the namespace');
    this.declared.set(text, { name: text, topics: [text], fields, isOpen });
  }

  commit(): void {
    for (const [name, schema] of this.declared) this.runtime.declared.set(name, schema);
  }
}

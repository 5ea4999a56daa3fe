import type { Services } from '../container/services.ts';
import type { Field } from './field.ts';

export interface CommandContext {
  readonly service: Services;
  /** Where the command's relative paths are looked for. */
  readonly folders: readonly string[];
}

/** One command of the language. */
export interface Command<Prepared = unknown> {
  readonly name: string;
  /** Its arguments, as `--help` shows them: `URN[;FILE]`. */
  readonly usage: string;
  readonly description: string;
  /** How many arguments it takes. */
  readonly arity: readonly [least: number, most: number];
  /** Its last argument keeps any further semicolons. */
  readonly takesRest?: boolean;
  /** The variables that stand for secrets, once for each use. Their values are not journaled. */
  secrets?(fields: readonly Field[], context: CommandContext): readonly string[];
  /** Fetches what it needs from outside, changing nothing. The result is journaled, so it has to be JSON. */
  prepare?(fields: readonly Field[], context: CommandContext): Promise<Prepared>;
  /** Does it, with no I/O, and gives the answer if it has one. A replay runs this alone. */
  apply(fields: readonly Field[], context: CommandContext, prepared: Prepared): string | void;
}

import type { Command } from '../script/command.ts';
import type { Module, ModuleContext } from './module.ts';
import type { OptionShape, OptionValues } from './option.ts';

/** What `prepare` may use. */
export interface PrepareContext {
  /** The absolute path of a file that the command names. Throws if there is none. */
  locate(path: string): string;
}

/** Makes the modules of one kind. */
export interface Provider<Shape extends OptionShape = OptionShape, Prepared = unknown> {
  /** `metc:TYPE:PROVIDER`. */
  readonly urn: string;
  /** One line, for `--help`. */
  readonly description: string;
  readonly options?: Shape;
  /**
   * Fetches what `create` needs from outside. The result has to be JSON:
   * it is journaled, and a replay hands it to `create` without calling this again.
   */
  prepare?(options: OptionValues<Shape>, context: PrepareContext): Prepared | Promise<Prepared>;
  /** Makes a module, with no I/O. */
  create(options: OptionValues<Shape>, context: ModuleContext, prepared: Prepared): Module;

  /** @internal The options are given in this order, without their names. */
  readonly positional?: readonly string[];
  /** @internal Options that may follow a symbol and a dot. Their values come as the map `bySymbol`. */
  readonly symbolOptions?: OptionShape;
  /** @internal Instances that exist from the beginning. A hidden one is left out of lists. */
  readonly instances?: readonly { readonly name: string; readonly started?: boolean; readonly hidden?: boolean }[];
  /** @internal An instance is created and started when it is first named. */
  readonly createdOnUse?: boolean;
  /** @internal Makes the stand-ins for modules of other agents, with the options `address` and `role`. */
  readonly standsInForRemotes?: boolean;
  /** @internal Its modules trade real money, so the agent must have a journal. */
  readonly needsJournal?: boolean;
  /** @internal Names the line of a user's provider at which an error arose. */
  readonly explain?: (error: unknown) => unknown;
  /** @internal Commands that it adds to the language. */
  readonly commands?: readonly Command[];
}

/** Declares a provider, so that TypeScript infers the types of its options. */
export function defineProvider<Shape extends OptionShape = Record<never, never>, Prepared = undefined>(
  provider: Provider<Shape, Prepared>,
): Provider<Shape, Prepared> {
  return provider;
}

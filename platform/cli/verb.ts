import type { Command as Program } from 'commander';
import type { ExitCode } from '../agent/agent.ts';
import type { Product } from '../agent/bindings.ts';
import type { StandardStreams } from './streams.ts';

export interface VerbContext {
  readonly product: Product;
  readonly streams: StandardStreams;
  /** For a verb's action to call with its result. */
  readonly exitWith: (code: ExitCode) => void;
}

/** Adds one subcommand to the program. An error that its action throws is shown, and exits 1, or 2 for a `UsageError`. */
export type Verb = (program: Program, context: VerbContext) => void;

import type { Command as Program } from 'commander';
import type { Services } from '../container/services.ts';
import type { Settings } from '../container/settings.ts';
import type { Journal } from '../journal/journal.ts';
import type { StandardStreams } from './streams.ts';

/** What features may add to before the agent is wired. */
export interface RunSetup {
  settings: Settings;
  journal: Journal | undefined;
  readonly bindings: Map<symbol, unknown>;
  readonly streams: StandardStreams;
  /** Aborted by SIGINT or SIGTERM. */
  readonly interrupted: AbortSignal;
  /** Runs `step` after the agent has ended, or failed to start. Later steps run first. */
  atEnd(step: () => void | Promise<void>): void;
}

/** A part of `tickwire run` that a flag turns on. Features are set up in the order of their list. */
export interface RunFeature<Flags = object> {
  addFlags?(command: Program): void;
  /** Before the agent exists. */
  setUp?(flags: Flags, setup: RunSetup): void | Promise<void>;
  /** After it is wired, and before its journal is read. */
  attach?(flags: Flags, service: Services, setup: RunSetup): void | Promise<void>;
}

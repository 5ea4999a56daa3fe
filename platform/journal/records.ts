import type { Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import type { OrderRequest } from '../model/orders.ts';

/** The first input of every run. */
export interface BeginInput {
  readonly kind: 'begin';
  readonly runId: string;
  readonly agent: string;
  /** How many commands the file had. */
  readonly commandCount: number;
}

export interface CommandInput {
  readonly kind: 'command';
  /** As it was written, with its `${NAME}`s. */
  readonly text: string;
  /** The values of those variables, but for secrets. */
  readonly variables: Readonly<Record<string, string>>;
  /** Where its relative paths were looked for. */
  readonly folders: readonly string[];
  /** Its position in the commands file; a sent command has none. */
  readonly index?: number | undefined;
  /** What the command had to fetch from outside, such as compiled code. */
  readonly prepared?: unknown;
}

/** A command of the file that failed before it could change anything, under `--keep-going`. */
export interface SkipInput {
  readonly kind: 'skip';
  readonly index: number;
}

/** What a module's edge brought in. */
export interface EdgeInput {
  readonly kind: 'edge';
  readonly module: string;
  readonly payload: unknown;
  readonly bytes?: Uint8Array | undefined;
}

/** A module's edge failed. */
export interface FailureInput {
  readonly kind: 'failure';
  readonly module: string;
  readonly reason: string;
}

/** Historical feeds played this many messages; then the clock ran its timers through `through`. */
export interface PlayInput {
  readonly kind: 'play';
  readonly messages: number;
  readonly through?: Time | undefined;
}

/**
 * `ready`: the file's last command has run. `resume`: a new process has taken the run up.
 * `tick`: the wall clock reached a timer. `end`: the run is complete.
 */
export interface MarkInput {
  readonly kind: 'ready' | 'resume' | 'tick' | 'end';
}

export type Input = BeginInput | CommandInput | SkipInput | EdgeInput | FailureInput | PlayInput | MarkInput;

/** A message that the sink was given, with the URN of the module that gave it. */
export type SinkEntry = readonly [from: string, message: Message];

/** One input, and what came of it. */
export interface JournalRecord {
  readonly time: Time;
  readonly input: Input;
  readonly sink: readonly SinkEntry[];
  /** Every order, cancel and replace that was sent, in a dry run too. A replay must give the same. */
  readonly orders: readonly OrderRequest[];
}

import type { Span } from './timing.ts';

/** One symbol's bars, oldest first. */
export interface BarRun {
  readonly symbol: string;
  /** The next bars, perhaps none, packed as in a `Series` and valid until the next call; undefined at the end. */
  next(): Float64Array | undefined | Promise<Float64Array | undefined>;
  /** From 0 to 1. */
  readonly progress: number;
}

/** A file or a folder that has been opened. */
export interface BarSource {
  /** What it was taken for. */
  readonly notices: readonly string[];
  /** The length of its longest bars; 0 if its rows do not tell. */
  readonly periodMs: number;
  runs(span: Span): BarRun[];
  /** What was odd about the rows that have been read. */
  warnings(): string[];
  close(): void | Promise<void>;
}

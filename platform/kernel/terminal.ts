/** Where the agent's text goes. */
export interface Terminal {
  /** A line for standard output. */
  print(line: string): void;
  /** A line for standard error. */
  tell(line: string): void;
  /** While the reader is behind, a promise of when it has caught up. */
  congestion?(): Promise<void> | undefined;
}

export const TERMINAL = Symbol('Terminal');

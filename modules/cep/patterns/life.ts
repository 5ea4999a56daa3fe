import type { Value } from '../frame.ts';

/** The events that a match has tagged so far, by the index of their tag; null where there is none. */
export type Match = readonly Value[];

/** Hears of a running part of a pattern. A part that is done, or has failed, has ended its own life by then. */
export interface Listener {
  matched(match: Match, isDone: boolean): void;
  /** It can never be true again. */
  failed(): void;
}

/** Starts a part of a pattern, which lives no longer than `parent`. It may tell the listener something at once. */
export type Part = (match: Match, parent: Life, listener: Listener) => void;

/** The life of a running part. Unlike an RxJS subscription, it leaves its parent in constant time. */
export class Life {
  isOver = false;
  private children: Set<Life> | undefined;

  constructor(
    private readonly parent?: Life,
    private readonly onEnd?: () => void,
  ) {
    if (parent !== undefined) (parent.children ??= new Set()).add(this);
  }

  end(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.parent?.children!.delete(this);
    this.children?.forEach((child) => child.end());
    this.onEnd?.();
  }

  /** Passes a match on, and ends first if it is the last. */
  report(listener: Listener, match: Match, isDone: boolean): void {
    if (this.isOver) return;
    if (isDone) this.end();
    listener.matched(match, isDone);
  }

  fail(listener: Listener): void {
    if (this.isOver) return;
    this.end();
    listener.failed();
  }

  start(part: Part, match: Match, listener: Listener): void {
    if (!this.isOver) part(match, this, listener);
  }
}

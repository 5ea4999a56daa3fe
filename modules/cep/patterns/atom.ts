import type { Message } from '../../../platform/model/messages.ts';
import type { Compilation, Tally } from '../compilation.ts';
import type { Schema } from '../event-types.ts';
import { compileTest } from '../expressions/expression.ts';
import { type Scope, type Source, streamScope } from '../expressions/scope.ts';
import { type Evaluate, Frame } from '../frame.ts';
import { conjuncts, type Filter } from '../language/syntax.ts';
import { Life, type Listener, type Match, type Part } from './life.ts';

interface Waiter {
  readonly match: Match;
  readonly life: Life;
  readonly listener: Listener;
  /** The event that was at hand when it started, and that it must not see. */
  readonly since: number;
}

/** One filter of a pattern, such as `b=trade(price > a.price)`, with the open matches that wait at it. */
export class Atom {
  readonly schema: Schema;
  private readonly waiters = new Set<Waiter>();
  /** The conditions that need no earlier event are tried once for all waiters. */
  private readonly admits: Evaluate<boolean>;
  private readonly continues: Evaluate<boolean>;

  /** `tag` is the index of its own tag, if it has one, and `earlier` are the tags that it can read. */
  constructor(
    filter: Filter,
    private readonly tag: number | undefined,
    earlier: readonly Source[],
    private readonly compilation: Compilation,
    private readonly countWaiting: Tally,
  ) {
    this.schema = compilation.schemaOf(filter);
    const own = streamScope(compilation, "in a pattern's filter", filter.tag ?? filter.type, this.schema);
    const scope: Scope = { ...own, sources: [...own.sources, ...earlier] };
    const conditions = filter.conditions.flatMap(conjuncts);
    const dependent = conditions.filter((condition) => {
      let readsEarlier = false;
      compileTest([condition], { ...scope, onRead: (source) => (readsEarlier ||= earlier.includes(source)) });
      return readsEarlier;
    });
    const independent = conditions.filter((condition) => !dependent.includes(condition));
    this.admits = compileTest(independent, scope);
    this.continues = compileTest(dependent, scope);
  }

  readonly part: Part = (match, parent, listener) => {
    const life = new Life(parent, () => {
      this.waiters.delete(waiter);
      this.countWaiting(-1);
    });
    const waiter = { match, life, listener, since: this.compilation.runtime.serial() };
    this.waiters.add(waiter);
    this.countWaiting(1);
  };

  offer(event: Message): void {
    const { waiters, tag } = this;
    if (waiters.size === 0) return;
    const frame = new Frame(event);
    if (!this.admits(frame)) return;
    const serial = this.compilation.runtime.serial();
    for (const { match, life, listener, since } of waiters) {
      if (since === serial) return;
      frame.earlier = match;
      if (this.continues(frame)) life.report(listener, tag === undefined ? match : match.with(tag, event), true);
    }
  }
}

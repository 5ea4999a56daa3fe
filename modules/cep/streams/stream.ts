import { filter, map, type Observable, type OperatorFunction } from 'rxjs';
import type { Message } from '../../../platform/model/messages.ts';
import type { Compilation } from '../compilation.ts';
import type { Schema } from '../event-types.ts';
import { compileTest } from '../expressions/expression.ts';
import { type Scope, streamScope } from '../expressions/scope.ts';
import { type Change, Frame, NONE, type Value } from '../frame.ts';
import type { StreamSpec } from '../language/syntax.ts';
import { MAX_GROUPS, MAX_HELD } from '../limits.ts';
import { compilePattern } from '../patterns/pattern.ts';
import { step } from '../step.ts';
import { History } from './history.ts';
import { planWindows, type WindowPlan } from './window-plan.ts';
import type { DataWindow, WindowHost } from './windows.ts';

/** One stream of a `from` clause: a type with its filter, or a pattern, and then its window. */
export class Stream {
  readonly name: string;
  readonly schema: Schema;
  readonly window: WindowPlan | undefined;
  readonly history: History;
  private readonly frames: Observable<Frame>;

  constructor(
    readonly spec: StreamSpec,
    private readonly compilation: Compilation,
  ) {
    const { source } = spec;
    const pattern = source.is === 'pattern' ? compilePattern(source.pattern, compilation) : undefined;
    this.schema = source.is === 'filter' ? compilation.schemaOf(source) : pattern!.schema;
    this.name = spec.alias ?? this.schema.name;
    const events = pattern?.matches ?? compilation.runtime.events(this.schema);
    this.frames = events.pipe(map((event: Message) => new Frame(event)));
    if (source.is === 'filter' && source.conditions.length > 0)
      this.frames = this.frames.pipe(filter(compileTest(source.conditions, this.scope('in a filter'))));
    this.window = planWindows(spec.windows, this.scope("in a window's parameters"));
    this.history = new History(this.window);
  }

  /** For expressions on this stream's own frames. */
  scope(place: string): Scope {
    return streamScope(this.compilation, place, this.name, this.schema);
  }

  /** To be called once the statement's expressions are compiled, since those tell what history to keep. */
  changes(): Observable<Change> {
    const { frames, window, history } = this;
    if (window !== undefined) return frames.pipe(this.through(window));
    return frames.pipe(
      map((frame) => {
        history.note(frame);
        return { entered: [frame], left: NONE };
      }),
    );
  }

  private through({ spec, make, partitionOf }: WindowPlan): OperatorFunction<Frame, Change> {
    const { compilation, history } = this;
    return step((out) => {
      const partitions = new Map<Value, DataWindow>();
      // A batch that has been released stays until the next is, so a full one needs room beside it.
      const limit = spec.name.endsWith('_batch') ? 2 * MAX_HELD : MAX_HELD;
      let count = 0;
      const host: WindowHost = {
        schedule: compilation.runtime.schedule,
        added(frame, held) {
          count++;
          history.note(frame, held);
        },
        post(entered, left) {
          count -= left.length;
          out.next({ entered, left });
        },
      };
      out.add(() => partitions.forEach((window) => window.close?.()));
      return (frame) => {
        const key = partitionOf(frame);
        let window = partitions.get(key);
        if (window === undefined) {
          if (partitions.size === MAX_GROUPS) throw compilation.tooMany(spec, MAX_GROUPS, 'windows under groupwin');
          partitions.set(key, (window = make(host)));
        }
        window.add(frame);
        if (count > limit) throw compilation.tooMany(spec, limit, 'events in this window');
      };
    });
  }
}

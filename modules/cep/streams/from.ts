import type { Observable } from 'rxjs';
import type { Compilation } from '../compilation.ts';
import { compile } from '../expressions/expression.ts';
import type { Compiled, Scope, Source } from '../expressions/scope.ts';
import { keyOf } from '../expressions/values.ts';
import type { Change, Evaluate } from '../frame.ts';
import { conjuncts, type Expression, type ExpressionOf, type Select } from '../language/syntax.ts';
import { recallParameters } from './history.ts';
import { join } from './join.ts';
import { Stream } from './stream.ts';

/** A statement's `from` clause: one stream, or a join of two. */
export class From {
  readonly streams: readonly Stream[];
  readonly sources: readonly Source[];

  constructor(
    private readonly select: Select,
    private readonly compilation: Compilation,
  ) {
    this.streams = select.from.map((spec) => new Stream(spec, compilation));
    this.sources = this.streams.map(({ name, schema }, index) => ({
      name,
      schema,
      event: index === 0 ? (frame) => frame.event : (frame) => frame.partner!.event,
    }));
    this.check();
  }

  get isUnidirectional(): boolean {
    return this.select.from.some(({ isUnidirectional }) => isUnidirectional);
  }

  /** Whether anything ever leaves. */
  get hasWindow(): boolean {
    return this.streams.some(({ window }) => window !== undefined);
  }

  scope(place: string): Scope {
    const { compilation, sources } = this;
    return { compilation, place, sources, recall: (call, scope) => this.recall(call, scope) };
  }

  /** The properties that an expression reads, each as its stream's index and its path. */
  propertiesIn(node: Expression): string[] {
    const read: string[] = [];
    const onRead: Scope['onRead'] = (source, path) => read.push(this.identify(source, path));
    compile(node, { ...this.scope('here'), onRead });
    return read;
  }

  identify(source: Source, path: readonly string[]): string {
    return JSON.stringify([this.sources.indexOf(source), ...path]);
  }

  /** With `reportsLeaving` false, a join spares itself the work of telling which pairs have left. */
  changes(reportsLeaving: boolean): Observable<Change> {
    const { streams, compilation, select } = this;
    if (streams.length === 1) return streams[0].changes();
    const keys = this.joinKeys();
    const [first, second] = streams.map((stream, index) => ({
      changes: stream.changes(),
      keyOf: keys[index],
      isUnidirectional: stream.spec.isUnidirectional === true,
    }));
    return join(first, second, { compilation, node: select.from[1], reportsLeaving });
  }

  private check(): void {
    const { streams, compilation } = this;
    const [first, second] = streams as readonly (Stream | undefined)[];
    if (second?.spec.alias && second.name === first!.name)
      throw compilation.error(second.spec, `both streams are named ${second.name}`);
    for (const { spec, window, name } of streams) {
      if (spec.isUnidirectional && (second === undefined || window !== undefined))
        throw compilation.error(spec, 'unidirectional is for a stream of a join that has no window');
      if (second !== undefined && window === undefined && !spec.isUnidirectional)
        throw compilation.error(spec, `in a join, ${name} needs a window, such as #lastevent`);
    }
    if (second !== undefined && !this.hasWindow)
      throw compilation.error(second.spec, 'only one stream of a join can be unidirectional');
  }

  /** The indexes of the streams that an expression reads. */
  private streamsIn(node: Expression, scope: Scope): number[] {
    const read = new Set<number>();
    const onRead: Scope['onRead'] = (source, path) => {
      read.add(this.sources.indexOf(source));
      scope.onRead?.(source, path);
    };
    compile(node, { ...scope, onRead });
    return [...read];
  }

  private recall(call: ExpressionOf<'call'>, scope: Scope): Compiled {
    const { compilation, sources } = this;
    const place = `inside ${call.name}`;
    const { value } = recallParameters(call, scope);
    const read = this.streamsIn(value, { compilation, sources, place, onRead: scope.onRead });
    if (read.length !== 1) throw compilation.error(value, `${call.name} takes a property of one stream`);
    const stream = this.streams[read[0]];
    const { type, slot } = stream.history.add(call, stream.scope(place));
    return { type, evaluate: read[0] === 0 ? (frame) => frame.earlier[slot] : (frame) => frame.partner!.earlier[slot] };
  }

  /** For each stream, the key by which `where` equates it with the other. A join looks its partners up by that. */
  private joinKeys(): Evaluate[] {
    const { select, streams } = this;
    const parts: Evaluate[][] = [[], []];
    for (const condition of select.where ? conjuncts(select.where) : []) {
      if (condition.is !== 'binary' || condition.operator !== '=') continue;
      const sides = [condition.left, condition.right];
      if (!sides.every(({ is }) => is === 'property')) continue;
      const [left, right] = sides.map((side) => this.streamsIn(side, this.scope('in where'))[0]);
      if (left + right !== 1) continue;
      const keys = (left === 0 ? sides : sides.toReversed()).map((side, index) =>
        compile(side, streams[index].scope('in where')),
      );
      // Values of unknown type can be equal without being the same, as 1 and '1.0' are.
      if (keys.every(({ type }) => type !== 'any')) keys.forEach(({ evaluate }, index) => parts[index].push(evaluate));
    }
    return parts.map(keyOf);
  }
}

import { map, merge, type Observable } from 'rxjs';
import type { Message } from '../../../platform/model/messages.ts';
import type { Compilation, Tally } from '../compilation.ts';
import type { Schema } from '../event-types.ts';
import { compilePeriod } from '../expressions/parameters.ts';
import type { Source } from '../expressions/scope.ts';
import { Frame, rowOf } from '../frame.ts';
import type { Filter, Parameter, Pattern } from '../language/syntax.ts';
import { MAX_OPERATOR_CHAIN, MAX_RESTING_MATCHES, MAX_WAITING_MATCHES } from '../limits.ts';
import { step } from '../step.ts';
import { Atom } from './atom.ts';
import { Life, type Match, type Part } from './life.ts';
import { and, every, followedBy, interval, not, or, type SetTimer, within } from './operators.ts';

interface Compiled {
  readonly part: Part;
  /** The tags that it sets. */
  readonly tags: readonly Source[];
  /** It is true as soon as it starts, as a `not` is. */
  readonly isInstant: boolean;
}

const ADVICE = 'open matches of this pattern; end them with timer:within or "and not"';

class PatternCompiler {
  readonly tags = new Map<string, { readonly index: number; readonly source: Source }>();
  /** Those under a `not` come first, so that an event which both ends and completes a match ends it. */
  readonly atoms: Atom[] = [];
  private readonly countWaiting: Tally;
  private readonly countResting: Tally;

  constructor(
    root: Pattern,
    private readonly compilation: Compilation,
  ) {
    this.countWaiting = compilation.tally(root, MAX_WAITING_MATCHES, ADVICE);
    this.countResting = compilation.tally(root, MAX_RESTING_MATCHES, ADVICE);
  }

  /** For a part that would match for ever, or before anything has happened, if it were true from its start. */
  compileEventful(node: Pattern, earlier: readonly Source[], isNegated: boolean): Compiled {
    const compiled = this.compile(node, earlier, isNegated);
    if (!compiled.isInstant) return compiled;
    const example = 'timer:interval(5 sec) and not trade';
    throw this.compilation.error(node, `this is true before anything has happened; use not as in ${example}`);
  }

  private compile(node: Pattern, earlier: readonly Source[], isNegated: boolean): Compiled {
    return this.compilation.within(node, () => this.compileNode(node, earlier, isNegated));
  }

  private compileNode(node: Pattern, earlier: readonly Source[], isNegated: boolean): Compiled {
    switch (node.is) {
      case 'filter':
        return this.atom(node, earlier, isNegated);
      case 'interval':
        return { part: interval(this.timer(node.period, earlier)), tags: [], isInstant: false };
      case 'within': {
        const operand = this.compile(node.operand, earlier, isNegated);
        return { ...operand, part: within(operand.part, this.timer(node.period, earlier)) };
      }
      case 'every': {
        const operand = this.compileEventful(node.operand, earlier, isNegated);
        return { ...operand, part: every(operand.part) };
      }
      case 'not':
        return { part: not(this.compileEventful(node.operand, earlier, true).part), tags: [], isInstant: true };
      default:
        return this.combination(node, earlier, isNegated);
    }
  }

  private combination(
    node: Extract<Pattern, { terms: unknown }>,
    earlier: readonly Source[],
    isNegated: boolean,
  ): Compiled {
    const { compilation } = this;
    if (node.terms.length > MAX_OPERATOR_CHAIN)
      throw compilation.tooMany(node, MAX_OPERATOR_CHAIN, 'operators in a chain');
    const tags = new Set<Source>();
    const terms = node.terms.map((term) => {
      const compiled = this.compile(term, node.is === 'followedBy' ? [...earlier, ...tags] : earlier, isNegated);
      for (const tag of compiled.tags) {
        if (node.is !== 'or' && tags.has(tag)) throw compilation.error(term, `the tag ${tag.name} is used twice`);
        tags.add(tag);
      }
      return compiled;
    });
    const parts = terms.map(({ part }) => part);
    const instants = terms.filter(({ isInstant }) => isInstant).length;
    if (node.is === 'or') return { part: or(parts), tags: [...tags], isInstant: instants > 0 };
    const isVeto = node.terms.map(({ is }) => is === 'not');
    const part = node.is === 'and' ? and(parts, isVeto, this.countResting) : followedBy(parts);
    return { part, tags: [...tags], isInstant: instants === terms.length };
  }

  private atom(filter: Filter, earlier: readonly Source[], isNegated: boolean): Compiled {
    const { compilation, tags } = this;
    const { tag: name } = filter;
    const schema = compilation.schemaOf(filter);
    if (name && !tags.has(name)) {
      const index = tags.size;
      const event: Source['event'] = (frame) => frame.earlier[index] as object | null;
      tags.set(name, { index, source: { name, schema, event, needsName: true } });
    }
    const tag = name ? tags.get(name) : undefined;
    if (tag !== undefined && (tag.source.schema !== schema || earlier.includes(tag.source)))
      throw compilation.error(filter, `the tag ${name} is used twice`);
    const atom = new Atom(filter, tag?.index, earlier, compilation, this.countWaiting);
    if (isNegated) this.atoms.unshift(atom);
    else this.atoms.push(atom);
    return { part: atom.part, tags: tag ? [tag.source] : [], isInstant: false };
  }

  private timer(period: Parameter, sources: readonly Source[]): SetTimer {
    const { compilation, countResting } = this;
    const { schedule } = compilation.runtime;
    const periodOf = compilePeriod(period, { compilation, place: "in a timer's period", sources });
    const frame = new Frame(rowOf({}, 0));
    return (match, task) => {
      frame.earlier = match;
      countResting(1);
      const timer = schedule.at(schedule.now + periodOf(frame), task);
      // A part cancels its timer when it ends, whether that has fired or not.
      return {
        cancel() {
          countResting(-1);
          timer.cancel();
        },
      };
    };
  }
}

/** A pattern as a stream of rows, each with a column for each tag. */
export function compilePattern(
  root: Pattern,
  compilation: Compilation,
): { schema: Schema; matches: Observable<Message> } {
  const { runtime } = compilation;
  const compiler = new PatternCompiler(root, compilation);
  const { part } = compiler.compileEventful(root, [], false);
  const tags = [...compiler.tags.values()].map(({ source }) => source);
  const toRow = (match: Match): Message =>
    rowOf(Object.fromEntries(tags.map(({ name }, index) => [name, match[index]])), runtime.now());
  const offers = compiler.atoms.map((atom) => runtime.events(atom.schema).pipe(map((event) => ({ atom, event }))));
  const matches = merge(...offers).pipe(
    step<{ atom: Atom; event: Message }, Message>((out) => {
      const life = new Life();
      out.add(() => life.end());
      const untagged = tags.map(() => null);
      life.start(part, untagged, { matched: (match) => out.next(toRow(match)), failed() {} });
      return ({ atom, event }) => atom.offer(event);
    }),
  );
  const fields = new Map(tags.map(({ name, schema }) => [name, schema]));
  return { schema: { name: 'the pattern', topics: [], fields }, matches };
}

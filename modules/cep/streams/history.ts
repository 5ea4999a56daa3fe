import { Deque } from '../deque.ts';
import { expectKind } from '../expressions/conversions.ts';
import { compile } from '../expressions/expression.ts';
import { checkCount } from '../expressions/functions.ts';
import { checkWhole, fixedNumber } from '../expressions/parameters.ts';
import type { Scope } from '../expressions/scope.ts';
import type { ValueType } from '../event-types.ts';
import type { Frame, Value } from '../frame.ts';
import type { Expression, ExpressionOf } from '../language/syntax.ts';
import type { WindowPlan } from './window-plan.ts';

type Call = ExpressionOf<'call'>;
type Recall = (frame: Frame, held: Deque<Frame> | undefined) => Value;

/** The parameters of `prev(2, price)`, `prev(price, 2)` or `prev(price)`. */
export function recallParameters(call: Call, scope: Scope): { index: Expression; value: Expression } {
  checkCount(call, 1, 2, scope);
  const [first, second] = call.parameters;
  if (second === undefined) return { index: { is: 'literal', at: call.at, value: 1 }, value: first };
  return second.is === 'literal' ? { index: second, value: first } : { index: first, value: second };
}

/**
 * `prev` and `prior` for one stream. They are worked out when an event arrives, and stay with its frame,
 * so an aggregate takes away the same value when the event leaves.
 */
export class History {
  private readonly recalls: Recall[] = [];
  private readonly arrived = new Deque<Frame>();
  /** How many arrivals `prior` needs. */
  private depth = 0;

  constructor(private readonly window: WindowPlan | undefined) {}

  /** Gives the call's place in `frame.earlier`. `scope` is the stream's own. */
  add(call: Call, scope: Scope): { slot: number; type: ValueType } {
    const { compilation } = scope;
    const { index, value } = recallParameters(call, scope);
    const { type, evaluate } = compile(value, scope);
    const read = (found: Frame | undefined): Value => (found === undefined ? null : evaluate(found));
    if (call.name === 'prior') {
      const back = checkWhole(fixedNumber(index, compilation), 0, index, compilation);
      this.depth = Math.max(this.depth, back + 1);
      return { type, slot: this.recalls.push(() => read(this.arrived.back(back))) - 1 };
    }
    if (!this.window?.isInOrder)
      throw compilation.error(call, 'prev needs a window of length or time on its stream; prior needs none');
    const compiled = compile(index, scope);
    if (compiled.constant) checkWhole(fixedNumber(index, compilation), 0, index, compilation);
    const backOf = expectKind(compiled, 'number', index, scope);
    return { type, slot: this.recalls.push((frame, held) => read(held!.back(Math.trunc(backOf(frame) ?? -1)))) - 1 };
  }

  /** `held` is the frame's window, with the frame in it. */
  note(frame: Frame, held?: Deque<Frame>): void {
    if (this.recalls.length > 0) this.recall(frame, held);
  }

  private recall(frame: Frame, held: Deque<Frame> | undefined): void {
    const { arrived } = this;
    arrived.push(frame);
    if (arrived.length > this.depth) arrived.shift();
    frame.earlier = this.recalls.map((recall) => recall(frame, held));
  }
}

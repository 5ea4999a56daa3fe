import { describeError, UserError } from '../../platform/model/errors.ts';

type Fields = Record<string, unknown>;

function isPlainObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function withNewKeys(kept: unknown, initial: unknown): unknown {
  if (!isPlainObject(kept) || !isPlainObject(initial)) return kept;
  for (const key of Object.keys(initial))
    kept[key] = Object.hasOwn(kept, key) ? withNewKeys(kept[key], initial[key]) : initial[key];
  return kept;
}

/** Gives `next` a copy of `previous.state`. Keys that only `next.state` has keep their values. */
export function carryState(previous: object, next: object): void {
  const { state } = previous as { state?: unknown };
  if (state === undefined) return;
  let copy: unknown;
  try {
    copy = structuredClone(state);
  } catch (error) {
    throw new UserError(`state has to be plain data to carry over: ${describeError(error).slice(0, 200)}`);
  }
  const holder = next as { state?: unknown };
  holder.state = withNewKeys(copy, holder.state);
}

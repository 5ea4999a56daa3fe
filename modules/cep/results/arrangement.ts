import type { OperatorFunction } from 'rxjs';
import type { Message } from '../../../platform/model/messages.ts';
import type { Compilation } from '../compilation.ts';
import type { ValueType } from '../event-types.ts';
import { orderOf } from '../expressions/comparisons.ts';
import { checkWhole } from '../expressions/parameters.ts';
import { bagOf } from '../expressions/properties.ts';
import type { Select } from '../language/syntax.ts';
import { step } from '../step.ts';
import type { Result } from './results.ts';

/** Null sorts before any value. */
function comparator({ orderBy }: Select, types: readonly ValueType[]): (a: Result, b: Result) => number {
  const orders = types.map(orderOf);
  return (first, second) => {
    for (let index = 0; index < orders.length; index++) {
      const [a, b] = [first.sortKeys[index], second.sortKeys[index]];
      const order = a === null || b === null ? Number(a !== null) - Number(b !== null) : orders[index](a, b);
      if (order) return orderBy[index].isDescending ? -order : order;
    }
    return 0;
  };
}

function withoutRepeats(rows: readonly Result[]): Result[] {
  const seen = new Set<string>();
  return rows.filter(({ message }) => seen.size < seen.add(JSON.stringify(bagOf(message))).size);
}

/** `distinct`, `order by` and `limit`, which each work within one batch of rows. Then the rows go out one by one. */
export function arrange(
  select: Select,
  sortTypes: readonly ValueType[],
  compilation: Compilation,
): OperatorFunction<readonly Result[], Message> {
  const { isDistinct, limit } = select;
  const start = limit ? checkWhole(limit.skip, 0, limit, compilation) : 0;
  const end = limit ? start + checkWhole(limit.count, 0, limit, compilation) : Infinity;
  const order = comparator(select, sortTypes);
  return step((out) => (batch) => {
    let rows = batch;
    if (isDistinct && rows.length > 1) rows = withoutRepeats(rows);
    if (sortTypes.length > 0) rows = rows.toSorted(order);
    for (let index = start; index < rows.length && index < end; index++) out.next(rows[index].message);
  });
}

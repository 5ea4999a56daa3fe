import type { Observable } from 'rxjs';
import type { Message } from '../../platform/model/messages.ts';
import type { Compilation } from './compilation.ts';
import { compile, compileTest } from './expressions/expression.ts';
import type { Scope } from './expressions/scope.ts';
import { keyOf } from './expressions/values.ts';
import type { Expression, Select } from './language/syntax.ts';
import { MAX_GROUPS } from './limits.ts';
import { Aggregates, type Leaving } from './results/aggregates.ts';
import { arrange } from './results/arrangement.ts';
import { compileColumns, type Projection } from './results/columns.ts';
import { Groups } from './results/groups.ts';
import { batches } from './results/output.ts';
import { Results } from './results/results.ts';
import { From } from './streams/from.ts';

function leavingIn(from: From, { groupBy }: Select): Leaving {
  const [{ window }, second] = from.streams;
  if (!from.hasWindow) return 'never';
  if (second !== undefined || !window!.isInOrder) return 'inAnyOrder';
  // The windows under groupwin each have their own order, so a group must not draw on two of them.
  const keys = groupBy.filter(({ is }) => is === 'property').flatMap((key) => from.propertiesIn(key));
  const partitions = window!.partitionBy.flatMap((key) => from.propertiesIn(key));
  return partitions.every((property) => keys.includes(property)) ? 'inOrder' : 'inAnyOrder';
}

/** A `select` as a chain of operators: streams and windows, the join, groups, the output rate, the order. */
export function compileSelect(
  select: Select,
  compilation: Compilation,
): { schema: Projection['schema']; output: Observable<Message> } {
  const { columns, groupBy, orderBy, output } = select;
  const from = new From(select, compilation);
  const where = select.where ? compileTest([select.where], from.scope('in where; use having')) : undefined;
  const groupedBy = new Set<string>();
  const keyScope: Scope = {
    ...from.scope('in group by'),
    onRead: (source, path) => groupedBy.add(from.identify(source, path)),
  };
  const groupKey = keyOf(groupBy.map((key) => compile(key, keyScope).evaluate));

  const aggregates = new Aggregates(leavingIn(from, select));
  let readsEvent = false;
  const scope: Scope = {
    ...from.scope('here'),
    aggregate: aggregates.compile,
    onRead: (source, path) => (readsEvent ||= !groupedBy.has(from.identify(source, path))),
  };
  const { schema, project, passesEvent } = compileColumns(select, scope);
  const aliases = new Map<string, Expression>();
  for (const column of columns) if (column.is === 'value' && column.alias) aliases.set(column.alias, column.value);
  // In having, a property goes before an alias of its name; in order by, after.
  const unshadowed = [...aliases].filter(([name]) => !from.sources.some((source) => source.schema.fields.has(name)));
  const having = select.having ? compileTest([select.having], { ...scope, aliases: new Map(unshadowed) }) : undefined;
  const sortKeys = orderBy.map(({ value }) => compile(value, { ...scope, aliases }));

  const hasAggregates = aggregates.all.length > 0;
  const isGrouped = groupBy.length > 0;
  const isRowPerGroup = (hasAggregates || isGrouped) && !readsEvent;
  const isSnapshot = output?.mode === 'snapshot';
  if (isSnapshot && !isRowPerGroup && !from.hasWindow)
    throw compilation.error(output, 'a snapshot of events needs a window; without one, select only aggregates');
  const groups = new Groups({
    where,
    keyOf: groupKey,
    aggregates: aggregates.all,
    keepsEmpty: !isGrouped || output?.mode === 'all' || output?.mode === 'first',
    tooMany: () => compilation.tooMany(groupBy[0], MAX_GROUPS, 'groups'),
  });
  const results = new Results(groups, {
    isRowPerGroup,
    isGrouped,
    reportsLeaving: !from.isUnidirectional,
    having,
    project,
    passesEvent,
    sortKeys: sortKeys.map(({ evaluate }) => evaluate),
  });
  const sortTypes = sortKeys.map(({ type }) => type);
  const changes = from.changes(hasAggregates || isGrouped || isSnapshot);
  return {
    schema,
    output: changes.pipe(batches(output, results, compilation), arrange(select, sortTypes, compilation)),
  };
}

import { isoTime } from '../model/json.ts';
import type { OrderRequest } from '../model/orders.ts';
import { printable } from '../text/format.ts';
import { describeOrder } from '../text/readable.ts';

const IDS = ['orderId', 'requestId'];

function describe(request: OrderRequest | undefined): string {
  if (request === undefined) return 'no order';
  const verb = { order: '', orderCancel: 'cancel ', orderReplace: 'replace ' }[request.type];
  return printable(`${isoTime(request.time)} ${verb}${request.orderId} ${describeOrder(request)} (${request.source})`);
}

function differingFields(recorded: object, rebuilt: object): string[] {
  const before = recorded as Record<string, unknown>;
  const after = rebuilt as Record<string, unknown>;
  const fields: string[] = [];
  for (const field in before) if (before[field] !== after[field]) fields.push(field);
  // JSON leaves out what is undefined.
  for (const field in after) if (after[field] !== undefined && !(field in before)) fields.push(field);
  return fields;
}

/** Shows the first place at which two lists of orders differ; undefined if they are the same. */
export function firstDifference(
  recorded: readonly OrderRequest[],
  rebuilt: readonly OrderRequest[],
): string | undefined {
  for (let index = 0; index < Math.max(recorded.length, rebuilt.length); index++) {
    const [before, after] = [recorded.at(index), rebuilt.at(index)];
    const fields = before && after ? differingFields(before, after) : undefined;
    if (fields?.length === 0) continue;
    const named = fields?.filter((field) => !IDS.includes(field) || fields.every((other) => IDS.includes(other)));
    const lines = [`  journal: ${describe(before)}`, `  now:     ${describe(after)}`];
    return [...lines, ...(named ? [`  differs in: ${named.join(', ')}`] : [])].join('\n');
  }
  return undefined;
}

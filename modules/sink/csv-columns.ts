import { withIsoTimes } from '../../platform/model/json.ts';
import type { Message } from '../../platform/model/messages.ts';
import { csvRow } from '../../platform/text/csv-cell.ts';

/** One header serves every type of message. A field without a column of its own goes into `other`, as JSON. */
const COLUMNS = [
  'time',
  'type',
  'symbol',
  'side',
  'price',
  'size',
  'action',
  'id',
  'open',
  'high',
  'low',
  'close',
  'volume',
  'orderId',
  'quantity',
  'orderType',
  'status',
  'lastQuantity',
  'lastPrice',
  'commission',
  'cumulativeQuantity',
  'leavesQuantity',
  'reason',
  'level',
  'message',
  'source',
];

export const CSV_HEADER = csvRow([...COLUMNS, 'other']);

export function toCsv(message: Message): string {
  const fields = withIsoTimes(message);
  const other = Object.entries(fields).filter(([name, value]) => value !== undefined && !COLUMNS.includes(name));
  return csvRow([...COLUMNS.map((name) => fields[name]), other.length > 0 ? Object.fromEntries(other) : undefined]);
}

import { LineSource } from '../../../platform/files/line-source.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { splitCells } from '../../../platform/spelling/cells.ts';
import { type DateOrder, orderShownBy, unorderedParts } from '../../../platform/spelling/dates.ts';
import { quote } from '../../../platform/text/format.ts';
import type { Layout } from './layout.ts';
import type { Table } from './table.ts';

async function orderInFile(path: string, { separator, time }: Layout): Promise<DateOrder | undefined> {
  const source = await LineSource.open(path);
  try {
    for (let block; (block = await source.next()) !== undefined;) {
      const lines = block.toString('latin1').split('\n');
      const order = orderShownBy(lines.map((line) => splitCells(line, separator)?.[time.date] ?? ''));
      if (order !== undefined) return order;
    }
    return undefined;
  } finally {
    await source.close();
  }
}

/** Tells how dates such as 03/04/2024 are meant: by a day above 12 anywhere in the file, or else by its layout. */
export async function findDateOrder(
  path: string,
  { sample }: Table,
  layout: Layout,
  place: string,
): Promise<DateOrder> {
  const { date } = layout.time;
  const dates = sample.map((row) => row[date] ?? '');
  const [first, second] = dates.slice(0, 2).map(unorderedParts);
  if (first === undefined) return 'ymd';
  const ask = (doubt: string): UserError =>
    new UserError(`${quote(dates[0])} ${doubt}; give the option dateOrder=dmy or dateOrder=mdy`, place);
  // Read with the year last, 24-03-11 and 24-03-12 would be a year apart.
  if (first[2].length === 2 && first[0] === second?.[0] && first[1] === second[1] && first[2] !== second[2]) {
    throw ask('may begin with its year, which is dateOrder=ymd');
  }
  const order = orderShownBy(dates) ?? (await orderInFile(path, layout)) ?? layout.usualDateOrder;
  if (order === undefined) throw ask('may begin with its day or its month, and no date in the file tells which');
  return order;
}

import { ByteSource } from '../../../platform/files/byte-source.ts';
import { Type } from './format.ts';
import { ItchMessages } from './messages.ts';
import { Stocks } from './stocks.ts';

/** The directory stands before the first order. Reading on a little also finds the stocks that a small file lists late. */
const ORDERS_TO_SEE = 10_000;
const MAX_MESSAGES = 2_000_000;

/** What the beginning of a file tells. */
export interface Survey {
  /** Undefined if the file is empty. */
  readonly firstTimeNs: number | undefined;
  /** Undefined unless these are all. */
  readonly symbols: readonly string[] | undefined;
}

export async function survey(path: string): Promise<Survey> {
  const messages = new ItchMessages(await ByteSource.open(path));
  const stocks = new Stocks(new Set());
  let firstTimeNs: number | undefined;
  let [count, orders, listed] = [0, 0, 0];
  try {
    while (orders < ORDERS_TO_SEE && count < MAX_MESSAGES) {
      if (!(await messages.refill())) return { firstTimeNs, symbols: [...stocks.names] };
      for (; messages.next(); count++) {
        firstTimeNs ??= messages.timeNs;
        stocks.wantedIn(messages);
        if (messages.type === Type.directory) listed++;
        else if (messages.type === Type.add) orders++;
      }
    }
    return { firstTimeNs, symbols: listed > 0 && listed >= stocks.names.size ? [...stocks.names] : undefined };
  } catch (error) {
    // The reader will meet the fault again, after what stands before it has played.
    if (firstTimeNs === undefined) throw error;
    return { firstTimeNs, symbols: undefined };
  } finally {
    await messages.source.close();
  }
}

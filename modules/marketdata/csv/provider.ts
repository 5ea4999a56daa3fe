import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { CellRows } from '../../../platform/files/cell-rows.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';
import { EventRowReader } from './reader.ts';

export const csvFeed = defineProvider({
  urn: 'metc:mdata:csv',
  description: "Marketcetera's event rows: BID, ASK, TRADE, STAT and DIVIDEND",
  options: { file: option.file() },
  create: ({ file }, context) =>
    historicalFeed(context, async () => new EventRowReader(await CellRows.open(context.locate(file)), context)),
});

import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { CellRows } from '../../../platform/files/cell-rows.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';
import { TardisReader } from './reader.ts';

export const tardisFeed = defineProvider({
  urn: 'metc:mdata:tardis',
  description: 'a CSV file from Tardis: book changes, book snapshots, trades, quotes or funding, told by its header',
  options: { file: option.file() },
  create: ({ file }, context) =>
    historicalFeed(context, async () => new TardisReader(await CellRows.open(context.locate(file)), context)),
});

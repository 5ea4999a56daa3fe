import { parse } from 'node:path';
import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { LineSource } from '../../../platform/files/line-source.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';

export const barFeed = defineProvider({
  urn: 'metc:mdata:bars',
  description: 'a file of open, high, low, close and volume',
  options: { file: option.file(), symbol: option.text().optional() },
  create({ file, symbol = parse(file).name }, context) {
    return historicalFeed(context, async () => {
      const source = await LineSource.open(context.locate(file));
      let volumeColumn: number | undefined;
      return {
        symbols: [symbol],
        close: () => source.close(),
        async read(writer) {
          const block = await source.next();
          for (const line of block?.toString().trim().split(/\r?\n/) ?? []) {
            const [date, ...cells] = line.split(',');
            if (volumeColumn === undefined) {
              volumeColumn = cells.filter((name) => name !== 'Time').indexOf('Volume');
              continue;
            }
            writer.begin(Date.parse(`${date}T${cells[0].includes(':') ? cells.shift() : '23:59:59.999'}Z`));
            writer.bar(symbol, +cells[0], +cells[1], +cells[2], +cells[3], +cells[volumeColumn]);
          }
          return block !== undefined;
        },
      };
    });
  },
});

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { NEW_YORK, parseDay, sessionMidnight } from '../../../platform/files/zones.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { LobsterReader } from './reader.ts';

/** LOBSTER names its files SYMBOL_DATE_FROM_TO_message_LEVELS.csv. */
const FILE_NAME = /^(.+?)_(\d{4}-\d\d-\d\d)(?:[_.]|$)/;

function bookFileBeside(path: string): string | undefined {
  const name = basename(path);
  if (!name.includes('message')) return undefined;
  const plain = join(dirname(path), name.replace(/message(?!.*message)/, 'orderbook').replace(/\.gz$/, ''));
  return [plain, `${plain}.gz`].find((candidate) => existsSync(candidate));
}

export const lobsterFeed = defineProvider({
  urn: 'metc:mdata:lobster',
  description: "LOBSTER's Nasdaq order messages; the symbol, the date and the orderbook file are found from the name",
  options: { file: option.file(), symbol: option.text().optional(), date: option.custom(parseDay).optional() },
  create({ file, ...given }, context) {
    const [, namedSymbol, namedDate] = FILE_NAME.exec(file.split(/[/\\]/).at(-1)!) ?? [];
    const symbol = given.symbol ?? namedSymbol;
    if (symbol === undefined || (given.date ?? namedDate) === undefined) {
      throw new UserError(`the name of ${file} does not begin SYMBOL_YYYY-MM-DD, so give the options symbol and date`);
    }
    const day = given.date ?? parseDay(namedDate);
    const module = historicalFeed(context, () => {
      const path = context.locate(file);
      return LobsterReader.open({
        path,
        bookPath: bookFileBeside(path),
        symbol,
        midnight: sessionMidnight(day, NEW_YORK),
      });
    });
    module.feed!.zone = NEW_YORK;
    return module;
  },
});

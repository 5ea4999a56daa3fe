import { option } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { NEW_YORK, parseDay, sessionMidnight } from '../../../platform/files/zones.ts';
import { historicalFeed } from '../../../platform/market/historical-feed.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Time } from '../../../platform/model/market.ts';
import { ItchReader } from './reader.ts';

const [YEAR, MONTH, DAY] = ['(?<year>(?:19|20)\\d\\d)', '(?<month>0[1-9]|1[0-2])', '(?<day>[0-3]\\d)'];
/** No name fits two of these. Nasdaq's own are 01302019.NASDAQ_ITCH50.gz and S013019-v50.txt.gz. */
const NAMED_DATES = [
  `${YEAR}[-_]?${MONTH}[-_]?${DAY}`,
  `${MONTH}${DAY}${YEAR}`,
  `S${MONTH}${DAY}(?<year>\\d\\d)(?=-v50)`,
];

function dayIn(file: string): Time {
  const name = file.split(/[/\\]/).at(-1)!;
  for (const pattern of NAMED_DATES) {
    const named = new RegExp(`(?<!\\d)${pattern}(?!\\d)`).exec(name)?.groups;
    if (named !== undefined) return parseDay(`${named.year.padStart(4, '20')}-${named.month}-${named.day}`);
  }
  throw new UserError(`the name of ${file} has no date as YYYYMMDD or MMDDYYYY, so give the option date`);
}

export const itchFeed = defineProvider({
  urn: 'metc:mdata:itch',
  description: "a day of Nasdaq's ITCH 5.0, of which it keeps the symbols asked for; the date is found from the name",
  options: { file: option.file(), date: option.custom(parseDay).optional() },
  create({ file, date = dayIn(file) }, context) {
    const module = historicalFeed(context, () =>
      ItchReader.open(context.locate(file), sessionMidnight(date, NEW_YORK), context),
    );
    module.feed!.zone = NEW_YORK;
    return module;
  },
});

import type { ModuleContext } from '../../../platform/container/module.ts';
import { option, type OptionValues } from '../../../platform/container/option.ts';
import { defineProvider } from '../../../platform/container/provider.ts';
import { DAY_MS, parseZone, Zone } from '../../../platform/files/zones.ts';
import { TERMINAL, type Terminal } from '../../../platform/kernel/terminal.ts';
import { type FeedReader, historicalFeed } from '../../../platform/market/historical-feed.ts';
import { parsePeriod } from '../../../platform/market/period.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { DATE_ORDERS, parseDateTime, unorderedParts, type WrittenTime } from '../../../platform/spelling/dates.ts';
import { SharedWork } from '../../../platform/sweep/shared-work.ts';
import { quote } from '../../../platform/text/format.ts';
import { openSource } from './open-source.ts';
import { readerOf } from './reader.ts';
import type { Span } from './timing.ts';

function readBound(text: string): WrittenTime {
  const time = unorderedParts(text) ? undefined : parseDateTime(text, 'ymd');
  if (time === undefined) throw new UserError(`${quote(text)} is not a date such as 2024-03-14 or 2024-03-14T09:30`);
  return time;
}

const options = {
  file: option.file(),
  symbol: option.text().optional(),
  zone: option.custom(parseZone).default('UTC'),
  stamp: option.oneOf(['open', 'close']).optional(),
  dateOrder: option.oneOf(DATE_ORDERS).optional(),
  decimalMark: option.oneOf(['point', 'comma']).optional(),
  adjust: option.flag().default(false),
  resample: option.custom(parsePeriod).optional(),
  from: option.custom(readBound).optional(),
  to: option.custom(readBound).optional(),
};
type Options = OptionValues<typeof options>;

function spanOf({ from, to, zone }: Options): Span {
  const timeOf = ({ written, offsetMs }: WrittenTime): number =>
    Number.isNaN(offsetMs) ? new Zone(zone).toTime(written) : written - offsetMs;
  const endOf = (time: WrittenTime): number =>
    time.hasClock ? timeOf(time) : timeOf({ ...time, written: time.written + DAY_MS }) - 1;
  const span = { from: from ? timeOf(from) : -Infinity, to: to ? endOf(to) : Infinity };
  if (span.from > span.to) throw new UserError('the option from is later than the option to');
  return span;
}

async function openReader(given: Options, span: Span, context: ModuleContext): Promise<FeedReader> {
  const { file, resample, from: _from, to: _to, ...rest } = given;
  const path = context.locate(file);
  const shared = context.service(SharedWork);
  const source = await shared.once(['bars', path, rest], () => openSource(path, rest, shared.isKept));
  for (const notice of source.notices) context.service<Terminal>(TERMINAL).tell(`notice: ${context.name}: ${notice}`);
  return readerOf(source, { path, options: rest, span, resample }, () => (shared.isKept ? undefined : source.close()));
}

export const barFeed = defineProvider({
  urn: 'metc:mdata:bars',
  description: 'a file or a folder of open, high, low, close and volume, in any usual layout',
  options,
  create(given, context) {
    const span = spanOf(given);
    const module = historicalFeed(context, () => openReader(given, span, context));
    module.feed!.zone = given.zone;
    return module;
  },
});

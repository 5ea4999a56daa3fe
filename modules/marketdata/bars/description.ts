import { DAY_MS } from '../../../platform/files/zones.ts';
import { HOUR_MS } from '../../../platform/spelling/dates.ts';
import { counted, printable } from '../../../platform/text/format.ts';
import type { BarFile } from './bar-file.ts';
import { PRICES } from './column-names.ts';

const UNITS = Object.entries({ d: DAY_MS, h: HOUR_MS, m: 60_000, s: 1000 });
const ORDERS = { dmy: 'day first', mdy: 'month first', ymd: undefined };

export function shownPeriod(ms: number): string {
  const [unit, unitMs] = UNITS.find(([, length]) => ms % length === 0) ?? ['ms', 1];
  return `${ms / unitMs}${unit}`;
}

/** What a file was taken for. */
export function describeFile({ layout, findings, isDaily, stamp, zone, dateOrder, options, series }: BarFile): string {
  const { header, time, prices, decimalMark } = layout;
  const [columns] = prices;
  const nameOf = (column: number): string => (header?.[column] ? `"${header[column]}"` : `column ${column + 1}`);
  const period = findings.smallestGapMs < Infinity ? `${shownPeriod(findings.smallestGapMs)} ` : '';
  const parts = [
    isDaily ? `bars by date, complete at the day's end in ${zone.name}` : `${period}bars stamped at their ${stamp}`,
    !isDaily && (findings.hasOffsets ? 'times that tell their zone' : `times in ${zone.name}`),
    time.form === 'text' ? ORDERS[dateOrder] : `${nameOf(time.date)} in ${time.form}`,
    [...series.values()].some(({ direction }) => direction < 0) && 'newest first',
    header === undefined && 'no header, so open, high, low, close and volume in that order',
    ...[...PRICES, 'volume' as const].map((name) => {
      if (columns[name] < 0) return `no ${name}`;
      return (
        header &&
        header[columns[name]].toLowerCase().replace(/\W/g, '') !== name &&
        `${name} from ${nameOf(columns[name])}`
      );
    }),
    decimalMark === ',' && 'decimal commas',
    columns.adjClose >= 0 && (options.adjust ? `adjusted by ${nameOf(columns.adjClose)}` : 'not adjusted'),
  ];
  return printable(parts.filter(Boolean).join('; '));
}

/** What was odd about a file's rows. */
export function warningsAbout({ findings, name }: BarFile): string[] {
  const { withoutPrices, firstWithoutPrices, repeated, outOfRange, firstOutOfRange } = findings;
  return [
    withoutPrices > 0 &&
      `${name}: skipped ${counted(withoutPrices, 'row')} without prices, the first on line ${firstWithoutPrices}`,
    repeated > 0 && `${name}: skipped ${counted(repeated, 'repeated row')}`,
    outOfRange > 0 &&
      `${name}: kept ${counted(outOfRange, 'bar')} with an open or close outside its low and high, the first on line ${firstOutOfRange}`,
  ].filter((warning) => warning !== false);
}

import { printable } from '../text/format.ts';
import type { Axis } from './grid.ts';
import { type Measure, measured, type Result, shownAs } from './results.ts';

const MAX_ROWS = 40;
const SHADES = ['·', '░', '▒', '▓', '█'];
/** Backgrounds of a 256-colour terminal, from dark violet to yellow, which read alike with any colour vision. */
const COLOURS = [53, 54, 60, 61, 31, 30, 36, 72, 77, 113, 149, 220];

export interface Screen {
  readonly columns: number;
  readonly hasColours: boolean;
}

/** An axis with neighbouring values joined, so that it has at most `most` places. */
function binned({ values }: Axis, most: number): { labels: string[]; placeOf: Map<string, number>; isJoined: boolean } {
  const size = Math.max(1, Math.ceil(values.length / Math.max(1, most)));
  return {
    labels: values.filter((_, index) => index % size === 0).map(printable),
    placeOf: new Map(values.map((value, index) => [value, Math.floor(index / size)])),
    isJoined: size > 1,
  };
}

function painted(text: string, heat: number, { hasColours }: Screen): string {
  const pick = <Item>(items: readonly Item[]): Item =>
    items[Math.min(items.length - 1, Math.floor(heat * items.length))];
  if (hasColours) return `\x1b[38;5;${heat < 0.5 ? 231 : 16};48;5;${pick(COLOURS)}m${text}\x1b[0m`;
  return text.trim() === '' ? pick(SHADES).repeat(text.length) : text.slice(0, -1) + pick(SHADES);
}

/** A figure over two variables: the first down, the second across. It shows the numbers too, where they fit. */
export function heatMap(
  results: readonly Result[],
  [down, across]: readonly Axis[],
  by: Measure,
  screen: Screen,
): string[] {
  const amounts = results.flatMap((result) => measured(by, result) ?? []).sort((a, b) => a - b);
  if (amounts.length === 0) return [];
  const [least, most] = [amounts[0], amounts.at(-1)!];
  const rows = binned(down, MAX_ROWS);
  const margin = Math.max(down.name.length, ...rows.labels.map(({ length }) => length)) + 1;
  const room = screen.columns - margin - 1;
  const numberWidth =
    2 +
    [shownAs(by, least), shownAs(by, most), ...across.values].reduce((width, { length }) => Math.max(width, length), 0);
  const showsNumbers = numberWidth * across.values.length <= room;
  const columns = binned(across, showsNumbers ? Infinity : Math.floor(room / 2));
  const width = showsNumbers ? numberWidth : Math.min(6, Math.max(2, Math.floor(room / columns.labels.length)));

  const cells = rows.labels.map(() => columns.labels.map(() => ({ sum: 0, count: 0 })));
  for (const result of results) {
    const amount = measured(by, result);
    if (amount === undefined) continue;
    const cell =
      cells[rows.placeOf.get(result.variables[down.name])!][columns.placeOf.get(result.variables[across.name])!];
    cell.sum += amount;
    cell.count++;
  }
  const shown = ({ sum, count }: { sum: number; count: number }): string => {
    if (count === 0) return (showsNumbers ? 'n/a ' : '').padStart(width);
    const heat = most === least ? 0.5 : Math.abs(sum / count - (by.isBetterLow ? most : least)) / (most - least);
    return painted((showsNumbers ? `${shownAs(by, sum / count)} ` : '').padStart(width), heat, screen);
  };
  const header = columns.labels.reduce((line, label, index) => {
    if (showsNumbers) return line + `${label} `.padStart(width);
    return line.length <= index * width ? `${line.padEnd(index * width)}${label} ` : line;
  }, '');
  const [worst, best] = (by.isBetterLow ? [most, least] : [least, most]).map((amount) => shownAs(by, amount));
  const scale = SHADES.map((_, index) => painted('  ', index / (SHADES.length - 1), screen)).join('');
  return [
    `${by.label} by ${down.name} (down) and ${across.name} (across)${rows.isJoined || columns.isJoined ? ', averaged over neighbours' : ''}`,
    (down.name.padStart(margin - 1) + ' ' + header).trimEnd(),
    ...cells.map((row, index) => `${rows.labels[index].padStart(margin - 1)} ${row.map(shown).join('')}`),
    `${' '.repeat(margin)}worst ${worst} ${scale} ${best} best`,
  ];
}

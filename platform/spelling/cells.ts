/** In the order in which they are tried: a comma may be a decimal mark, and a space part of a date. */
export const SEPARATORS = [';', '\t', '|', ',', ' '] as const;
export type Separator = (typeof SEPARATORS)[number];

function cellPattern(separator: Separator): RegExp {
  const end = separator === ' ' ? ' +' : `[${separator}]`;
  const padding = separator === ' ' ? '' : ' *';
  return new RegExp(`(?:${padding}=?"((?:[^"]|"")*)(")?${padding})?([^${separator}]*)(${end})?`, 'y');
}

const PATTERNS = new Map<Separator, RegExp>();
const clean = (cell: string): string => cell.replace(/[\u200b-\u200f\u2060\ufeff]|^\s*'|'\s*$/g, '').trim();

function withoutEmptyEnd(cells: string[]): string[] {
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/**
 * A record's cells, less the empty ones at its end; undefined if a quote is still open.
 * Records come here one by one, between those of the byte loop, which is too often to set up a CSV parser.
 */
export function splitCells(record: string, separator: Separator): string[] | undefined {
  if (separator !== ' ' && !record.includes('"')) return withoutEmptyEnd(record.split(separator).map(clean));
  const pattern = PATTERNS.get(separator) ?? PATTERNS.set(separator, cellPattern(separator)).get(separator)!;
  const text = separator === ' ' ? record.trim() : record;
  const cells: string[] = [];
  pattern.lastIndex = 0;
  for (let hasMore = true; hasMore;) {
    const [, quoted, closing, bare, end] = pattern.exec(text)!;
    if (quoted !== undefined && closing === undefined) return undefined;
    cells.push(clean((quoted?.replaceAll('""', '"') ?? '') + bare));
    hasMore = end !== undefined;
  }
  return withoutEmptyEnd(cells);
}

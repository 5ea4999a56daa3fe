import { exact } from '../model/decimal.ts';

export type DecimalMark = '.' | ',';

const MISSING = /^(|null|nan|n\/?[ad]|#n\/[av]|#nv|none|nil|<na>|\\n|[-–—.?]+)$/i;
const CURRENCY = /^(?:[A-Z]{0,2}\p{Sc}|[A-Z]{3}|Rs\.?)\s*|\s*(?:\p{Sc}|(?!TSD|MIO|MRD)[A-Z]{3}|zł|kr\.?|Kč)$/gu;
const SCALES: Readonly<Record<string, number>> = { k: 3, tsd: 3, m: 6, mio: 6, b: 9, mrd: 9, t: 12 };

function numberPattern(mark: string, grouping: string): RegExp {
  const whole = String.raw`\d*|[1-9]\d{0,2}(?:[${grouping}\s'’]\d{2,3})*[${grouping}\s'’]\d{3}`;
  return new RegExp(String.raw`^(${whole})(?:[${mark}](\d*))?(?:e([+-]?\d+)|\s*(k|tsd|m|mio|b|mrd|t)\.?)?$`, 'i');
}

const PLAIN = { '.': /^\d{1,15}(\.\d+)?$/, ',': /^\d{1,15}(,\d+)?$/ };
const PATTERNS = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };

/** Whether a cell says that there is no value. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** Reads `$5,180.25`, `5.180,25 €`, `(3.5)`, `1.2E+06` or `2.45M`; NaN if the cell is no number. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  if (PLAIN[mark].test(cell)) return exact(Number(cell.replace(',', '.')));
  const text = cell.normalize('NFKC').replace(CURRENCY, '');
  const [, sign = '', unsigned] = /^([-−–+]|\((?=.*\)$))?\s*(.*)$/s.exec(text)!;
  const digits = (sign === '(' ? unsigned.slice(0, -1) : unsigned).replace(CURRENCY, '');
  const [, whole, fraction = '', exponent, scale] = PATTERNS[mark].exec(digits) ?? [];
  if (whole === undefined || whole + fraction === '') return NaN;
  const power = exponent ?? (scale === undefined ? 0 : SCALES[scale.toLowerCase()]);
  const value = Number(`${whole.replace(/\D/g, '')}.${fraction}e${power}`);
  return Number.isFinite(value) ? exact(sign === '' || sign === '+' ? value : -value) : NaN;
}

export const isNumber = (cell: string): boolean =>
  !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));

/** The mark of the cells that can be read in only one way; undefined if all are like `1,234`, or have no mark. */
export function decimalMarkOf(cells: readonly string[]): DecimalMark | undefined {
  const CLEAR_LEAD = 8;
  let lead = 0;
  for (const cell of cells) {
    if (/^\d+\.(\d\d?|\d{4,})$/.test(cell)) lead++;
    else if (/[.,]/.test(cell))
      lead += Number(Number.isNaN(parseNumber(cell, ','))) - Number(Number.isNaN(parseNumber(cell, '.')));
    if (Math.abs(lead) === CLEAR_LEAD) break;
  }
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

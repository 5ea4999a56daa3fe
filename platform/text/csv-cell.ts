import { plain } from './format.ts';

/** One cell of a CSV that we write. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function csvCell(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'number') return plain(value);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-?\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvRow(values: readonly unknown[]): string {
  return values.map(csvCell).join(',');
}

const MAX_QUOTED = 60;

/** Shows control characters as escapes, so that users' text can neither break a line nor steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character === '\n' ? '\\n' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Users' text in a message: quoted, and cut if it is long. */
export function quote(text: string): string {
  return `"${printable(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text)}"`;
}

/** A number with thousands separators, whatever the host's locale. */
export function grouped(value: number, decimals?: number): string {
  const [whole, fraction] = (decimals === undefined ? plain(value) : value.toFixed(decimals)).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** A price or quantity with no exponent: 0.00000001, not 1e-8. */
export function plain(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-6 ? value.toFixed(8).replace(/\.?0+$/, '') : String(value);
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const line = (row: readonly string[]): string => row.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

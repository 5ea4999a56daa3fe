const SCALE = 1e8;
/** From here on a double has no room for eight decimals, so its 15 sure digits are kept instead. */
const LARGE = 1e7;

/** Rounds away float dust: prices, quantities and money are exact to 8 decimals. */
export function exact(value: number): number {
  if (Number.isInteger(value)) return value + 0;
  const size = Math.abs(value);
  let scale = SCALE;
  for (let bound = LARGE; size >= bound && scale > 1; bound *= 10) scale /= 10;
  return Math.round(value * scale) / scale + 0;
}

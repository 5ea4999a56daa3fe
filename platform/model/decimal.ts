const SCALE = 1e8;
/** From here on a double has no room for eight decimals, so its 15 sure digits are kept instead. */
const LARGE = 1e7;

/** Rounds away float dust: prices, quantities and money are exact to 8 decimals. */
export function exact(value: number): number {
  if (Number.isInteger(value)) return value + 0;
  if (value < LARGE && value > -LARGE) return Math.round(value * SCALE) / SCALE + 0;
  return Number(value.toPrecision(15));
}

// The layout of Nasdaq TotalView-ITCH 5.0. Numbers are big-endian, and offsets count from a message's type.

/** The length of each type of message, without the two bytes that a file puts before it. */
// oxfmt-ignore
const LENGTH_BY_TYPE = {
  S: 12, R: 39, H: 25, Y: 20, L: 26, V: 35, W: 12, K: 28, J: 35, h: 21, // administration
  A: 36, F: 40, E: 31, C: 36, X: 23, D: 19, U: 35, // orders
  P: 44, Q: 40, B: 19, // trades
  I: 50, N: 20, O: 48, // imbalances and indications
};

/** Where the stock's name stands, in the types that tell which stock a locate code means. */
const NAME_BY_TYPE = { R: 11, H: 11, A: 24, F: 24, P: 24, Q: 19 };

function byTypeCode(table: Record<string, number>): Uint8Array {
  const values = new Uint8Array(256);
  for (const [type, value] of Object.entries(table)) values[type.charCodeAt(0)] = value;
  return values;
}

export const LENGTHS = byTypeCode(LENGTH_BY_TYPE);
export const NAME_OFFSETS = byTypeCode(NAME_BY_TYPE);
export const PREFIX_BYTES = 2;
export const NAME_BYTES = 8;

/** What every message has after its type. The time is six bytes of nanoseconds since midnight. */
export const Head = { locate: 1, time: 5, body: 11 } as const;

export const Type = {
  systemEvent: 0x53,
  directory: 0x52,
  tradingAction: 0x48,
  add: 0x41,
  addAttributed: 0x46,
  executed: 0x45,
  executedAtPrice: 0x43,
  cancel: 0x58,
  delete: 0x44,
  replace: 0x55,
  hiddenTrade: 0x50,
  cross: 0x51,
} as const;

export const SystemEvent = { startOfMessages: 0x4f, endOfMessages: 0x43 } as const;

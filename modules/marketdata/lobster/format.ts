/** The second column of a message. */
export const Kind = { add: 1, reduce: 2, remove: 3, execute: 4, hidden: 5, cross: 6, halt: 7 } as const;
export const PRICE_SCALE = 10_000;

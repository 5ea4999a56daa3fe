export const MAX_REQUEST_LENGTH = 100_000;
/** Brackets, calls and `case`s inside each other. */
export const MAX_NESTING = 64;
/** Operators that each work on the result of the one before, as in `a + b + c`. */
export const MAX_OPERATOR_CHAIN = 500;
/** Events that the windows of one stream hold, pairs that a join holds, and rows that wait for `output`. */
export const MAX_HELD = 1_000_000;
export const MAX_GROUPS = 200_000;
/** Open matches of a pattern that wait for an event. Each event may have to be tried on all of them. */
export const MAX_WAITING_MATCHES = 20_000;
/** Open matches of a pattern that wait for a time, or for the other side of an `and`. */
export const MAX_RESTING_MATCHES = 200_000;
/** Types that `insert into` and `create schema` add to one namespace. */
export const MAX_DECLARED_TYPES = 1000;
/** Statements that one event passes through by `insert into`, and the events that it sets off on the way. */
export const MAX_INSERT_CHAIN = 1000;
export const MAX_INSERTED = 2_000_000;
export const MIN_PERIOD_MS = 1;

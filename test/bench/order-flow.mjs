// A seeded stream of orders that never cross, with most of them near the touch and short-lived, as on an exchange.
export const MID_CENTS = 10_000;
export const DEPTH_TICKS = 400;
const TYPICAL_ORDERS = 2000;

/** Yields LOBSTER's kind (1 add, 3 delete, 4 execution) with the order. `tradeShare` of the removals are executions. */
export function* orderFlow(count, tradeShare) {
  let seed = 1;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  const resting = [];
  for (let index = 1; index <= count; index++) {
    if (random() * (resting.length + TYPICAL_ORDERS) < TYPICAL_ORDERS) {
      const sign = random() < 0.5 ? 1 : -1;
      const cents = MID_CENTS - sign * (1 + Math.floor(random() ** 4 * DEPTH_TICKS));
      resting.push({ id: index, sign, cents, size: 100 * (1 + Math.floor(random() * 5)) });
      yield { kind: 1, ...resting.at(-1) };
    } else {
      const [order] = resting.splice(Math.floor((1 - random() ** 3) * (resting.length - 1)), 1);
      yield { kind: random() < tradeShare ? 4 : 3, ...order };
    }
  }
}

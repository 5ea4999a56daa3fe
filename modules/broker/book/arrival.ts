import { exact } from '../../../platform/model/decimal.ts';
import { opposite } from '../../../platform/model/market.ts';
import type { Offer } from './merged-queue.ts';
import type { Executions, SimulatedOrder } from './simulated-order.ts';
import { limitOf } from './stops.ts';
import type { SymbolMarket } from './symbol-market.ts';

/** The offers that an order would meet, its own strategy's among them, and how much they would leave unfilled. */
interface Sweep {
  readonly offers: Offer[];
  missing: number;
}

/** Trades an order with the other side of the simulated book. What is left rests, or is cancelled. */
export function arrive(working: SimulatedOrder, market: SymbolMarket, executions: Executions): void {
  const { timeInForce } = working.order;
  const limit = limitOf(working);
  let sweep = plan(working, limit, market, executions);
  if (timeInForce === 'fok' && sweep.missing > 0) {
    return executions.cancel(working, `fill or kill: ${exact(working.leaves - sweep.missing)} was on offer`);
  }
  // Planned again, since a fill can change the other orders of a group.
  for (; sweep.offers.length > 0; sweep = plan(working, limit, market, executions)) {
    for (const offer of sweep.offers) if (working.isOpen) meet(working, offer, market, executions);
    if (!working.isOpen) return;
  }
  if (limit === undefined) {
    const { symbol } = working.order;
    const cause = market.feed ? 'the book has no more on offer' : `no feed has shown a book for ${symbol}`;
    executions.cancel(working, cause);
  } else if (timeInForce === 'ioc' || timeInForce === 'fok') {
    executions.cancel(working, 'immediate or cancel: no more is on offer within its limit');
  } else market.queue.rest(working, limit);
}

function plan(
  working: SimulatedOrder,
  limit: number | undefined,
  { queue }: SymbolMarket,
  executions: Executions,
): Sweep {
  const { side, source } = working.order;
  const sweep: Sweep = { offers: [], missing: working.leaves };
  let spent: Set<SimulatedOrder> | undefined;
  for (const level of queue.levels(opposite(side))) {
    if (limit !== undefined && (side === 'buy' ? level.price > limit : level.price < limit)) break;
    for (const offer of queue.offersAt(level)) {
      const { simulated } = offer;
      if (simulated !== undefined && spent?.has(simulated)) continue;
      sweep.offers.push(offer);
      if (simulated?.order.source === source) continue;
      if (simulated !== undefined) for (const rival of executions.rivalsOf(simulated)) (spent ??= new Set()).add(rival);
      sweep.missing = exact(sweep.missing - offer.size);
      if (sweep.missing <= 0) return sweep;
    }
  }
  return sweep;
}

function meet(working: SimulatedOrder, offer: Offer, market: SymbolMarket, executions: Executions): void {
  const { price, size, real, simulated } = offer;
  const { orderId, source, side } = working.order;
  if (simulated?.order.source === source) {
    return executions.cancel(simulated, `it would have traded with ${orderId} of the same strategy`);
  }
  const quantity = Math.min(size, working.leaves, simulated?.leaves ?? Infinity);
  if (quantity === 0) return;
  market.noteMatch(price, quantity, side, 'new');
  if (real !== undefined) market.queue.taken.add(real, quantity);
  else executions.fill(simulated, quantity, price);
  executions.fill(working, quantity, price);
}

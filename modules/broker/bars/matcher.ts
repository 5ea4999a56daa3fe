import { exact } from '../../../platform/model/decimal.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import type { OrderCancel, OrderReplace } from '../../../platform/model/orders.ts';
import type { Account } from '../../../platform/trading/account.ts';
import type { Filler } from '../../../platform/trading/bar-broker.ts';
import { closingPart } from '../../../platform/trading/holding.ts';
import { OrderGroups } from '../../../platform/trading/order-groups.ts';
import { OrderLedger, SIMULATED_ORDERS_KEPT } from '../../../platform/trading/order-ledger.ts';
import type { BarOrder } from './bar-order.ts';
import { CashCheck, shortfall } from './cash-check.ts';
import type { Options } from './options.ts';
import { Prices } from './prices.ts';

/** Takes orders through their life on bars. */
export class Matcher {
  readonly ledger: OrderLedger<BarOrder>;
  private readonly groups: OrderGroups<BarOrder>;
  private readonly prices: Prices;
  /** Orders that wait for the cash check of the next bar. */
  private submitted: BarOrder[] = [];

  constructor(
    private readonly options: Options,
    private readonly account: Account,
    private readonly filler: Filler | undefined,
    now: () => Time,
  ) {
    this.prices = new Prices(options);
    this.ledger = new OrderLedger(now, SIMULATED_ORDERS_KEPT);
    this.groups = new OrderGroups(this.ledger, {
      cancel: (working, reason) => this.end(working, 'canceled', reason),
      // Its parent's bar does not show what came after the fill.
      activate: (child) => {
        child.since = child.listing.fresh?.time ?? now();
        child.isAtOpen = false;
      },
    });
  }

  submit(working: BarOrder): void {
    if (!this.ledger.enter(working)) return;
    for (const transmitted of this.groups.admit(working)) {
      if (this.options.checkSubmit) this.submitted.push(transmitted);
      else this.ledger.accept(transmitted);
    }
  }

  /** Gives the order if it was replaced. */
  change(request: OrderCancel | OrderReplace): BarOrder | undefined {
    const working = this.ledger.target(request);
    if (working === undefined) return undefined;
    if (request.type === 'orderCancel') return void this.end(working, 'canceled');
    this.ledger.replace(working, request);
    return working;
  }

  checkSubmitted(): void {
    const { submitted } = this;
    if (submitted.length === 0) return;
    this.submitted = [];
    const check = new CashCheck(submitted, this.account.cash, this.options.coo);
    for (const working of submitted) {
      const reason = working.isOpen ? check.try(working) : undefined;
      if (reason === undefined) this.ledger.accept(working);
      else this.end(working, 'rejected', reason);
    }
  }

  /** Tries each working order whose symbol has a fresh bar, oldest first. */
  match(): void {
    if (this.ledger.working.size === 0) return;
    for (const working of this.ledger.working.values()) {
      const bar = working.listing.fresh;
      if (bar === undefined) continue;
      if (working.hasExpiredBy(bar)) this.end(working, 'expired');
      else if (!this.groups.isDormant(working)) this.tryOn(bar, working);
    }
  }

  /** Closes what it can of the position, and opens the rest if the cash allows. */
  execute(working: BarOrder, quantity: number, price: number): void {
    const { holding, costs } = working.listing;
    const { side } = working.order;
    const closed = closingPart(holding.quantity, working.sign * quantity);
    const opened = exact(working.sign * quantity - closed);
    const reason =
      opened === 0
        ? undefined
        : shortfall(
            holding.cost(opened, price) + costs.commission(side, quantity, price, true),
            this.account.cash + holding.proceeds(closed, price),
          );
    const filled = reason === undefined ? quantity : Math.abs(closed);
    if (filled > 0) {
      this.ledger.fill(working, filled, price, costs.commission(side, filled, price, false));
      this.groups.filled(working);
    }
    if (reason !== undefined) this.end(working, 'rejected', reason);
  }

  end(working: BarOrder, status: 'canceled' | 'expired' | 'rejected', reason?: string): void {
    if (!working.isOpen) return;
    this.ledger.end(working, status, reason);
    this.groups.ended(working);
  }

  private tryOn(bar: Bar, working: BarOrder): void {
    const { prices } = this;
    const { orderType, timeInForce } = working.order;
    if (!this.mayUse(bar, working)) {
      if (bar.time <= working.since) working.placedPrice = bar.close;
      if (working.order.parent === undefined || Number.isNaN(working.stop)) working.trail(bar.close);
      return;
    }
    const isImmediate = timeInForce === 'ioc' || timeInForce === 'fok';
    const priced = orderType === 'close' ? prices.closingBar(working, bar) : bar;
    working.triedOn = bar;
    if (priced === undefined) return;
    if (orderType === 'close') this.fill(working, priced.close, priced);
    else if (!isImmediate || prices.fillsAtOpen(working, bar)) this.fill(working, prices.of(working, bar), bar);
    if (isImmediate) this.end(working, 'canceled', `the ${timeInForce} order could not fill at once`);
    else if (working.isOpen) working.trail(bar.close);
    // Thousands of finished orders are remembered, and should not each hold on to a bar.
    if (!working.isOpen) working.triedOn = undefined;
  }

  /** Only a cheat gets a price that is older than the order. */
  private mayUse(bar: Bar, working: BarOrder): boolean {
    if (working.isAtOpen) return true;
    if (working.since >= bar.time) return false;
    const usesClose = working.order.orderType === 'close' || this.prices.cheatsOnClose(working);
    return usesClose || working.since <= working.listing.startOf(bar);
  }

  private fill(working: BarOrder, price: number, bar: Bar): void {
    if (Number.isNaN(price)) return;
    const { order, leaves } = working;
    const quantity = exact(Math.min(leaves, this.filler?.({ order, leavesQuantity: leaves, price, bar }) ?? leaves));
    if (quantity > 0 && (quantity === leaves || order.timeInForce !== 'fok')) this.execute(working, quantity, price);
  }
}

import { exact } from '../model/decimal.ts';
import type { OrderLedger, WorkingOrder } from './order-ledger.ts';

/** What a simulator does when one order's fate decides another's. */
export interface GroupActions<Working> {
  /** Has to end the order and then call `ended`. */
  cancel(working: Working, reason: string): void;
  /** Its parent has filled, so it may work. */
  activate(child: Working): void;
  /** Another exit of its bracket has filled in part, so only `quantity` is left for it to close. */
  shrink?(child: Working, quantity: number, reason: string): void;
}

/** Orders that depend on each other: one-cancels-others groups, and brackets. */
export class OrderGroups<Working extends WorkingOrder> {
  private readonly ocoGroups = new Map<Working, Set<Working>>();
  /** Each member's bracket: the parent, then its children. */
  private readonly brackets = new Map<Working, Working[]>();
  private readonly held = new Set<Working>();

  constructor(
    private readonly ledger: OrderLedger<Working>,
    private readonly actions: GroupActions<Working>,
  ) {}

  /**
   * Files an order that the ledger has entered. Gives the orders that are transmitted by it, oldest first:
   * none if it is held or refused, and with a bracket's last order all that were held.
   */
  admit(working: Working): Working[] {
    const { oco, parent, transmit } = working.order;
    if (oco === undefined && parent === undefined && transmit !== false) return [working];
    if (parent !== undefined && !this.joinBracket(working, parent)) return [];
    if (oco !== undefined && !this.joinOco(working, oco)) return [];
    this.held.add(working);
    if (transmit === false) return [];
    return (this.brackets.get(working) ?? [working]).filter((member) => this.held.delete(member));
  }

  /** Whether it is held, or waits for its parent to fill. */
  isDormant(working: Working): boolean {
    if (this.held.size > 0 && this.held.has(working)) return true;
    const parent = working.order.parent === undefined ? undefined : this.brackets.get(working)?.[0];
    return parent !== undefined && parent.status !== 'filled';
  }

  /** To be called after each of its fills. */
  filled(working: Working, quantity = 0): void {
    this.cancelOcoGroup(working);
    const bracket = this.brackets.get(working);
    if (bracket === undefined) return;
    if (working.isOpen) return this.shrinkSiblings(working, quantity);
    if (bracket[0] !== working) return this.cancelBracket(working);
    this.brackets.delete(working);
    for (const child of bracket.slice(1)) if (child.isOpen && !this.held.has(child)) this.actions.activate(child);
  }

  /** To be called after it was cancelled, expired or rejected. */
  ended(working: Working): void {
    this.held.delete(working);
    this.cancelOcoGroup(working);
    this.cancelBracket(working);
  }

  /** To be called in place of `admit` for an order that the broker rejected, so that no bracket works without it. */
  refused({ order }: Working): void {
    for (const orderId of [order.parent, order.oco]) {
      const other = orderId === undefined ? undefined : this.ledger.working.get(orderId);
      if (other?.order.source === order.source) this.actions.cancel(other, `${order.orderId} of its group is rejected`);
    }
  }

  /** The other orders that a fill of this one cancels or shrinks. */
  rivalsOf(working: Working): Working[] {
    return [...(this.ocoGroups.get(working) ?? []), ...this.exitsWith(working)].filter((other) => other !== working);
  }

  private exitsWith(working: Working): Working[] {
    const bracket = this.brackets.get(working);
    return bracket === undefined || bracket[0] === working ? [] : bracket.slice(1);
  }

  private shrinkSiblings(child: Working, by: number): void {
    if (this.actions.shrink === undefined) return;
    const reason = `${child.order.orderId} of its bracket has filled ${child.filled}`;
    for (const sibling of this.exitsWith(child)) {
      if (sibling === child || !sibling.isOpen) continue;
      if (sibling.leaves > by) this.actions.shrink(sibling, exact(sibling.order.quantity - by), reason);
      else {
        this.brackets.delete(sibling);
        this.actions.cancel(sibling, reason);
      }
    }
  }

  private joinBracket(child: Working, parentId: string): boolean {
    const parent = this.related(child, parentId);
    if (parent === undefined) return false;
    if (!parent.isOpen && parent.status !== 'filled')
      return this.refuse(child, 'canceled', `its parent is ${parent.status}`);
    if (parent.isOpen && parent.order.parent !== undefined)
      return this.refuse(child, 'rejected', `${parentId} has a parent itself, and brackets do not nest`);
    const siblings = parent.isOpen
      ? this.brackets.get(parent)
      : [...this.brackets.values()].find(([first]) => first === parent);
    const bracket = siblings ?? [parent];
    bracket.push(child);
    if (parent.isOpen) this.brackets.set(parent, bracket);
    this.brackets.set(child, bracket);
    return true;
  }

  private joinOco(working: Working, otherId: string): boolean {
    const other = this.related(working, otherId);
    if (other === undefined) return false;
    if (!other.isOpen || other.filled > 0)
      return this.refuse(working, 'canceled', `${otherId} of its oco group is ${other.status}`);
    const group = (this.ocoGroups.get(other) ?? new Set([other])).add(working);
    this.ocoGroups.set(other, group).set(working, group);
    return true;
  }

  private related(working: Working, orderId: string): Working | undefined {
    const other = this.ledger.find(orderId);
    if (other?.order.source === working.order.source) return other;
    this.refuse(working, 'rejected', `${orderId} is not one of the strategy's orders at this broker`);
    return undefined;
  }

  private refuse(working: Working, status: 'canceled' | 'rejected', reason: string): false {
    this.ledger.end(working, status, reason);
    this.ended(working);
    return false;
  }

  private cancelOcoGroup(working: Working): void {
    this.cancelOthers(this.ocoGroups, working, 'oco group');
  }

  private cancelBracket(working: Working): void {
    this.cancelOthers(this.brackets, working, 'bracket');
  }

  private cancelOthers(groups: Map<Working, Iterable<Working>>, cause: Working, kind: string): void {
    const group = groups.size > 0 ? groups.get(cause) : undefined;
    if (group === undefined) return;
    for (const member of group) groups.delete(member);
    const reason = `${cause.order.orderId} of its ${kind} is ${cause.status}`;
    for (const member of group) if (member !== cause && member.isOpen) this.actions.cancel(member, reason);
  }
}

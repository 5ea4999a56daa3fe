import { UserError } from '../../../platform/model/errors.ts';
import type { Side } from '../../../platform/model/market.ts';
import { quote } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';
import { sessionOf } from '../attachment.ts';
import { BarStrategy } from './bar-strategy.ts';
import { checkFields } from './check-fields.ts';
import { checkLine } from './indicators.ts';
import type { Line } from './line.ts';
import { BarRunner } from './runner.ts';

const KINDS = ['longShort', 'long', 'short', 'longExit', 'shortExit'] as const;

/** What a signal's values, above and below zero, are taken to say. */
export type SignalKind = (typeof KINDS)[number];

/** How a `SignalStrategy` acts on its signals. */
export interface SignalOptions {
  /** What it trades: the symbol that was requested first, by default. */
  readonly symbol?: string | undefined;
  /** Adds to a position on each further signal. */
  readonly accumulate?: boolean | undefined;
  /** Orders even while an earlier order is working. */
  readonly concurrent?: boolean | undefined;
}

/** The kinds that enter, leave and oppose a position, and the sign of the values that call for it. */
const LONG = { sign: 1, side: 'buy', entry: 'long', exit: 'longExit' } as const;
const SHORT = { sign: -1, side: 'sell', entry: 'short', exit: 'shortExit' } as const;
type Direction = typeof LONG | typeof SHORT;

/** A strategy that trades by itself, with market orders of the sizer's quantity, as its signals say. */
export class SignalStrategy extends BarStrategy {
  readonly #signals = new Map<SignalKind, Line[]>();
  #options: SignalOptions = {};

  constructor() {
    super();
    const runner = sessionOf(this).part(BarRunner);
    runner.doBeforeNext(() => this.#trade(this.#options.symbol ?? runner.chart.firstSeries.symbol));
  }

  /** Several signals of one kind have to agree. */
  addSignal(kind: SignalKind, line: Line): void {
    if (!KINDS.includes(kind))
      throw new UserError(`there is no signal ${quote(String(kind))}${hint(String(kind), KINDS)}`);
    this.#signals.set(kind, [...(this.#signals.get(kind) ?? []), checkLine('addSignal', line)]);
  }

  setSignalOptions(options: SignalOptions): void {
    checkFields('setSignalOptions', options, ['symbol', 'accumulate', 'concurrent']);
    this.#options = { ...this.#options, ...options };
  }

  #says(kind: SignalKind, sign: number): boolean {
    return this.#signals.get(kind)?.every((line) => sign * line.get(0) > 0) ?? false;
  }

  #callsFor({ sign, entry }: Direction): boolean {
    return this.#says('longShort', sign) || this.#says(entry, sign);
  }

  #trade(symbol: string): void {
    const { accumulate, concurrent } = this.#options;
    const hasWorking = sessionOf(this).orders.countAtBrokers > 0;
    if (!concurrent && hasWorking && this.workingOrders().some((order) => isEntryOrExit(order, symbol))) return;
    const order = (side: Side): unknown => this[side]({ symbol });
    const { quantity } = this.account.position(symbol);
    if (quantity === 0) {
      const direction = this.#callsFor(LONG) ? LONG : this.#callsFor(SHORT) ? SHORT : undefined;
      return void (direction && order(direction.side));
    }
    const [held, other] = quantity > 0 ? [LONG, SHORT] : [SHORT, LONG];
    // An exit signal, where there is one, takes over from the one-sided entry signals.
    const hasExit = this.#signals.has(held.exit);
    const reverses = this.#says('longShort', other.sign) || (!hasExit && this.#says(other.entry, other.sign));
    if (reverses || this.#says(hasExit ? held.exit : held.entry, other.sign)) this.close({ symbol });
    if (reverses) order(other.side);
    if (accumulate && this.#callsFor(held)) order(held.side);
  }
}

/** A protective stop that the user's own `next` has left working does not hold the signals up. */
function isEntryOrExit(order: { symbol: string; orderType: string }, symbol: string): boolean {
  return order.symbol === symbol && order.orderType === 'market';
}

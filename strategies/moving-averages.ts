import { type Row, Strategy } from 'tickwire';

/** Gets a day's close with its averages from a data flow, and suggests a trade whenever the fast one crosses the slow. */
export class MovingAverages extends Strategy {
  state: { side?: 'buy' | 'sell' } = {};

  override onOther({ values }: Row): void {
    const { day, close, fast, slow } = values as { day: string; close: number; fast: number; slow: number };
    const side = fast > slow ? 'buy' : 'sell';
    if (this.state.side !== undefined && side !== this.state.side) {
      const order = {
        side,
        symbol: this.getParameter('symbol'),
        quantity: 100,
        orderType: 'limit',
        price: close,
      } as const;
      this.suggestTrade(order, 1, `${day}: ${fast.toFixed(2)} crossed ${slow.toFixed(2)}`);
    }
    this.state.side = side;
  }
}

import { type Row, Strategy } from 'tickwire';

/** Bets that the spread between two symbols comes back to its mean: in at `entry` standard deviations, out at the mean. */
export class Pairs extends Strategy {
  /** 1 while it is long the first symbol and short the second, and -1 the other way round. */
  state = { direction: 0 };

  private readonly first = this.getParameter('first') ?? 'ACME';
  private readonly second = this.getParameter('second') ?? 'BOLT';
  private readonly entry = Number(this.getParameter('entry') ?? 2);

  override onStart(): void {
    const statements = [
      `insert into Spread
       select a.price - b.price as spread
       from trade(symbol = '${this.first}')#lastevent as a, trade(symbol = '${this.second}')#lastevent as b`,
      `select spread, (spread - avg(spread)) / stddev(spread) as score
       from Spread#length(200)
       having count(*) = 200 and stddev(spread) > 0`,
    ];
    const source = this.getParameter('source') ?? 'feed';
    if (this.requestProcessedMarketData([this.first, this.second], source, statements, 'esper') === 0)
      throw new Error('the strategy has no market data');
  }

  override onOther({ values }: Row): void {
    const { spread, score } = values as { spread: number; score: number };
    const { direction } = this.state;
    const isOpening = direction === 0 && Math.abs(score) >= this.entry;
    const isClosing = direction * score > 0;
    if (!isOpening && !isClosing) return;

    this.info(`${isOpening ? 'in' : 'out'} at a spread of ${spread}, ${score.toFixed(1)} deviations from its mean`);
    const [cheap, dear] = score < 0 ? [this.first, this.second] : [this.second, this.first];
    this.buy({ symbol: cheap, quantity: 100 });
    this.sell({ symbol: dear, quantity: 100 });
    this.state.direction = isOpening ? -Math.sign(score) : 0;
  }
}

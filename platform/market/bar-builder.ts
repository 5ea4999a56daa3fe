import { Zone } from '../files/zones.ts';
import type { Clock, Timer } from '../kernel/clock.ts';
import type { Bar, MarketEvent, Time, Trade } from '../model/market.ts';
import { Channel, type Subscriber } from './channel.ts';
import { FormingBar } from './forming-bar.ts';
import type { Market } from './market.ts';
import { barTimeOf, type Period, periodEnd, periodEndOfBar } from './period.ts';
import { Content } from './request.ts';
import type { TapeQueue } from './tape-queue.ts';

/** Makes one symbol's bars of one period from its trades, or from its bars where the feed has them. */
class BarBuilder {
  /** Those who asked for these bars subscribe here. */
  readonly outlet: Channel;
  isShortest = false;
  private forming: FormingBar | undefined;
  private hasOwnBars = false;
  private readonly timers = new Set<Timer>();
  private readonly unsubscribe: () => void;

  constructor(
    symbol: string,
    readonly period: Period,
    readonly zone: Zone,
    private readonly feed: BuiltBars,
  ) {
    this.outlet = new Channel(symbol);
    const next = (event: MarketEvent): void =>
      event.type === 'bar' ? this.addBar(event) : this.addTrade(event as Trade);
    const content = Content.trades | Content.barsAtOnce;
    this.unsubscribe = feed.market.channel(symbol).subscribe({ content, observer: { next } });
  }

  stop(): void {
    this.unsubscribe();
    for (const timer of this.timers) timer.cancel();
  }

  // Periods go by the agent's clock, so a live trade that comes late never changes a bar that has gone out.
  private addTrade({ price, size }: Trade): void {
    if (this.hasOwnBars) return;
    const { now } = this.feed.clock;
    const bar = this.forming && now < this.forming.end ? this.forming : this.begin(periodEnd, price);
    bar.add(price, price, price, size);
  }

  private addBar({ open, high, low, close, volume }: Bar): void {
    this.hasOwnBars = true;
    const { now } = this.feed.clock;
    const bar = this.forming && now <= this.forming.end ? this.forming : this.begin(periodEndOfBar, open);
    bar.add(high, low, close, volume);
  }

  private begin(endOf: typeof periodEnd, open: number): FormingBar {
    const { period, zone } = this;
    const { now } = this.feed.clock;
    // A day's bar goes out at 23:59:59.999, so a trade within the last millisecond opens the next.
    const isTooLate = !this.hasOwnBars && period.calendar !== undefined && now > periodEnd(period, zone, now) - 1;
    const bar = new FormingBar(endOf(period, zone, isTooLate ? now + 1 : now), open);
    this.completeAt(Math.max(now, barTimeOf(period, bar.end)), bar);
    return (this.forming = bar);
  }

  private completeAt(time: Time, bar: FormingBar): void {
    const { clock, queue, market } = this.feed;
    const timer = clock.beforePhases(time, () => {
      this.timers.delete(timer);
      // In a market that never closes, the day's last short bar is complete only at midnight.
      if (this.hasOwnBars && time < bar.end && queue.nextTime === bar.end) return this.completeAt(bar.end, bar);
      if (this.forming === bar) this.forming = undefined;
      const { open, high, low, close, volume } = bar;
      const { symbol } = this.outlet;
      const built: Bar = { type: 'bar', time, symbol, open, high, low, close, volume, period: this.period.text };
      market.publishBuilt(this.outlet, built, this.isShortest && !this.hasOwnBars);
    });
    this.timers.add(timer);
  }
}

/** The bars that one feed builds on request. Those who ask for the same share a builder. */
export class BuiltBars {
  private readonly builders = new Map<string, BarBuilder[]>();

  constructor(
    readonly market: Market,
    readonly queue: TapeQueue,
    readonly clock: Clock,
  ) {}

  /** Returns the function that ends the subscription. */
  subscribe(symbol: string, period: Period, zone: string, observer: Subscriber['observer']): () => void {
    const existing = this.builders.get(symbol) ?? [];
    const builder =
      existing.find((other) => other.period.text === period.text && other.zone.name === zone) ??
      new BarBuilder(symbol, period, new Zone(zone), this);
    if (!existing.includes(builder)) this.setBuilders(symbol, [...existing, builder]);
    const unsubscribe = builder.outlet.subscribe({ content: Content.bars, observer });
    return () => {
      unsubscribe();
      if (builder.outlet.wanted !== 0) return;
      builder.stop();
      this.setBuilders(
        symbol,
        this.builders.get(symbol)!.filter((other) => other !== builder),
      );
    };
  }

  private setBuilders(symbol: string, builders: BarBuilder[]): void {
    builders.sort((a, b) => a.period.lengthMs - b.period.lengthMs);
    builders.forEach((builder, index) => (builder.isShortest = index === 0));
    this.builders.set(symbol, builders);
  }
}

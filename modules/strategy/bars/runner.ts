import { Modules } from '../../../platform/container/modules.ts';
import { Clock, Phase } from '../../../platform/kernel/clock.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import type { Message } from '../../../platform/model/messages.ts';
import { type BarBroker, isBarBroker } from '../../../platform/trading/bar-broker.ts';
import type { Session, SessionPart } from '../session.ts';
import { Strategy } from '../strategy.ts';
import { Chart, Declared } from './chart.ts';
import { FeedTaps } from './feed-taps.ts';
import type { BarHandlers } from './handlers.ts';
import { Notices } from './notices.ts';
import { Openings } from './openings.ts';
import { type BarOptions, checkBarOptions, StoredSeries } from './series.ts';
import type { BarTimer, TimerSpec } from './timer.ts';
import { Timers } from './timers.ts';

/** One version of a bar strategy's code, and how far it has come. */
export interface Version {
  readonly strategy: BarHandlers & Strategy;
  /** How often `nextStart` and `next` have run since the last `prenext`, up to 2. */
  nexts: number;
  /** What a subclass does on each bar ahead of `next`. */
  beforeNext?: () => void;
}

const callNext = (strategy: Strategy): unknown => (strategy as Version['strategy']).next();

/** Turns the bars of each instant into calls of a `BarStrategy`. */
export class BarRunner implements SessionPart {
  readonly chart = new Chart();
  /** Undefined once it has stopped, or has been reloaded as a plain `Strategy`. */
  version: Version | undefined;
  private beforeReload: { version: Version | undefined; declared: Declared } | undefined;
  private readonly clock: Clock;
  private readonly timers: Timers;
  private readonly taps = new FeedTaps(this.chart);
  private readonly notices: Notices;
  private readonly openings: Openings;
  /** Series that were requested after the start, whose requests outlast a reload. */
  private readonly requestedLater = new Set<StoredSeries>();
  /** The first `barCount` have come in this instant. */
  private readonly bars: Bar[] = [];
  private readonly targets: StoredSeries[] = [];
  private barCount = 0;
  private barTime: Time = NaN;
  /** The reports on this instant's bars wait until the lines show those bars. */
  private heldReports: (() => void)[] = [];
  private isScheduled = false;
  private steppedAt: Time = NaN;

  constructor(private readonly session: Session) {
    this.clock = session.context.service(Clock);
    this.timers = new Timers(session, this.chart);
    this.notices = new Notices(session);
    this.openings = new Openings(session, this.timers, (task) =>
      this.clock.inPhase(Phase.beforeMatching, this.guarded(task)),
    );
  }

  requestBars(symbol: string, source: string | undefined, options: BarOptions): StoredSeries {
    const { session } = this;
    if (typeof symbol !== 'string' || !/^[^,\s]([^,]*[^,\s])?$/.test(symbol))
      throw new UserError(`requestBars takes one symbol, not ${JSON.stringify(symbol)}`);
    checkBarOptions(options);
    const { period, zone } = options;
    const feed = session.subscriptions.bars(
      symbol,
      source,
      period && `:period=${period}${zone ? `:zone=${zone}` : ''}`,
    );
    const series = this.chart.addSeries(symbol, feed, options);
    if (session.isStarting) return series;
    this.requestedLater.add(series);
    this.tapFeeds();
    return series;
  }

  addTimer(spec: TimerSpec): BarTimer {
    const timer = this.timers.add(spec);
    if (spec.cheat && !this.session.isStarting) this.tapFeeds();
    return timer;
  }

  started(): void {
    this.tapFeeds();
  }

  receive(message: Message, from: string): boolean {
    if (this.version === undefined) return false;
    if (message.type === 'bar') return this.takeBar(message, from);
    if (message.type !== 'executionReport' && message.type !== 'roundTrip') return false;
    const { now } = this.clock;
    if (this.steppedAt === now || this.barBroker()?.matchedAt !== now) return false;
    this.heldReports.push(this.session.postpone(message));
    this.schedule();
    return true;
  }

  beginReload(): void {
    this.beforeReload = { version: this.version, declared: this.chart.declared };
    this.version = undefined;
    this.chart.declared = new Declared();
    this.timers.beginReload();
  }

  endReload(succeeded: boolean): void {
    const { chart } = this;
    const { version: old, declared = new Declared() } = this.beforeReload ?? {};
    this.beforeReload = undefined;
    if (succeeded) for (const series of this.requestedLater) chart.declared.series.set(series, series.options);
    chart.keepOnly(succeeded ? chart.declared : declared);
    this.timers.endReload(succeeded);
    if (!succeeded) this.version = old;
    else if (this.version !== undefined && chart.unready === undefined) this.version.nexts = old?.nexts ?? 0;
    this.tapFeeds();
  }

  stop(): void {
    if (this.version?.nexts === 0) this.notices.explainSilence(this.chart);
    this.version = undefined;
    this.taps.stop();
  }

  private barBroker(): BarBroker | undefined {
    let { broker } = this.session.orders;
    while (broker?.behind !== undefined)
      broker = this.session.context.service(Modules).get(broker.behind)?.module.broker;
    return isBarBroker(broker) ? broker : undefined;
  }

  private tapFeeds(): void {
    const { version } = this;
    if (version === undefined) return this.taps.stop();
    const { strategy } = version;
    const opens =
      this.timers.anyCheats || ['prenextOpen', 'nextStartOpen', 'nextOpen'].some((name) => name in strategy);
    this.taps.listen({
      opening: opens ? (series, bar) => this.openings.add(series, bar, this.barBroker()?.cheatsOnOpen) : undefined,
      status:
        'onDataStatus' in strategy
          ? (series, status) => {
              this.notices.noteStatus(series, status);
              this.schedule();
            }
          : undefined,
    });
  }

  private takeBar(bar: Bar, from: string): boolean {
    const series = this.chart.seriesOf(bar, from);
    if (series === undefined) return false;
    if (series.taken === bar) return true;
    series.taken = this.bars[this.barCount] = bar;
    this.targets[this.barCount++] = series;
    this.schedule();
    return true;
  }

  private schedule(): void {
    if (!this.isScheduled) this.clock.inPhase(Phase.next, this.step);
    this.isScheduled = true;
  }

  /** A task for the clock, which must not throw. */
  private guarded(task: (version: Version) => void): () => void {
    return () => {
      try {
        if (this.version !== undefined) task(this.version);
      } catch (error) {
        this.session.context.fail(error);
      }
    };
  }

  private readonly updateLines = (): void => {
    for (let index = 0; index < this.barCount; index++) this.targets[index].add(this.bars[index]);
    this.chart.updateJoint();
  };

  private readonly step = this.guarded((version) => {
    const { session, barCount, heldReports } = this;
    const { strategy } = version;
    this.isScheduled = false;
    this.steppedAt = this.clock.now;
    session.call('an indicator', this.updateLines);
    this.barCount = 0;
    if (strategy.onDataStatus !== undefined) this.notices.beforeBars(strategy, this.targets.slice(0, barCount));
    const hearsBars = strategy.onBar !== Strategy.prototype.onBar;
    this.barTime = barCount > 0 ? this.bars[barCount - 1].time : NaN;
    if (heldReports.length === 0 && !hearsBars) return this.finish(version);
    this.heldReports = [];
    for (const deliver of heldReports) deliver();
    if (hearsBars) for (let index = 0; index < barCount; index++) session.dispatch(this.bars[index]);
    // What those handlers sent is answered first.
    this.clock.inPhase(Phase.next, this.finishLater);
  });

  private readonly finishLater = this.guarded((version) => this.finish(version));

  private finish(version: Version): void {
    const { strategy } = version;
    if (!Number.isNaN(this.barTime)) {
      this.notices.ofAccount(strategy);
      this.timers.fire(strategy, this.barTime, false);
      this.next(version);
    }
    if (strategy.onDataStatus !== undefined) this.notices.afterBars(strategy);
  }

  private next(version: Version): void {
    const { session } = this;
    if (version.nexts === 0 && this.chart.unready !== undefined)
      return session.call('prenext', () => version.strategy.prenext());
    if (version.beforeNext !== undefined) session.call('next', version.beforeNext);
    if (version.nexts > 0) session.call('next', callNext);
    else session.call('next', () => version.strategy.nextStart());
    if (version.nexts < 2) version.nexts++;
  }
}

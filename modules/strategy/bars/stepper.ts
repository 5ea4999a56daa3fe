import { Modules } from '../../../platform/container/modules.ts';
import { Clock, Phase } from '../../../platform/kernel/clock.ts';
import type { Bar, Time } from '../../../platform/model/market.ts';
import type { Message } from '../../../platform/model/messages.ts';
import { type BarBroker, isBarBroker } from '../../../platform/trading/bar-broker.ts';
import type { Session } from '../session.ts';
import { Strategy } from '../strategy.ts';
import type { Chart } from './chart.ts';
import type { BarHandlers, DataStatus, Version } from './handlers.ts';
import { Notices } from './notices.ts';
import type { StoredSeries } from './series.ts';
import type { Timers } from './timers.ts';

const callPrenext = (strategy: Strategy): unknown => (strategy as Strategy & BarHandlers).prenext();
const callNextStart = (strategy: Strategy): unknown => (strategy as Strategy & BarHandlers).nextStart();
const callNext = (strategy: Strategy): unknown => (strategy as Strategy & BarHandlers).next();

/** Gathers the bars of an instant. Then it moves the lines on, and calls the handlers in their order. */
export class Stepper {
  /** Undefined once the strategy has stopped, or has been reloaded as a plain `Strategy`. */
  version: Version | undefined;
  private readonly clock: Clock;
  private readonly notices: Notices;
  /** The first `barCount` have come in this instant. */
  private readonly bars: Bar[] = [];
  private readonly targets: StoredSeries[] = [];
  private barCount = 0;
  /** NaN in an instant without bars. */
  private barTime: Time = NaN;
  /** The reports on this instant's bars wait until the lines show those bars. */
  private heldReports: (() => void)[] = [];
  private isScheduled = false;
  private steppedAt: Time = NaN;

  constructor(
    private readonly session: Session,
    private readonly chart: Chart,
    private readonly timers: Timers,
  ) {
    this.clock = session.context.service(Clock);
    this.notices = new Notices(session);
  }

  /** The strategy's broker, behind any gates, if that matches on bars. */
  get barBroker(): BarBroker | undefined {
    const { orders, context } = this.session;
    let { broker } = orders;
    while (broker?.behind !== undefined) broker = context.service(Modules).get(broker.behind)?.module.broker;
    return isBarBroker(broker) ? broker : undefined;
  }

  /** False for a bar that is of none of the series. */
  takeBar(bar: Bar, from: string): boolean {
    const series = this.chart.seriesOf(bar, from);
    if (series === undefined) return false;
    if (this.bars[series.place] === bar) return true;
    const place = (series.place = this.barCount++);
    this.bars[place] = bar;
    this.targets[place] = series;
    this.schedule();
    return true;
  }

  /** False for a report that need not wait. */
  holdReport(report: Message): boolean {
    const { now } = this.clock;
    const { strategy } = this.version!;
    const isHeard =
      report.type === 'roundTrip'
        ? strategy.onRoundTrip !== Strategy.prototype.onRoundTrip
        : strategy.onExecutionReport !== Strategy.prototype.onExecutionReport;
    if (!isHeard || this.steppedAt === now || this.barBroker?.matchedAt !== now) return false;
    this.heldReports.push(this.session.postpone(report));
    this.schedule();
    return true;
  }

  takeStatus(series: StoredSeries, status: DataStatus): void {
    this.notices.noteStatus(series, status);
    this.schedule();
  }

  /** Makes a task for the clock, which must not throw. */
  guarded(task: (version: Version) => void): () => void {
    return () => {
      try {
        if (this.version !== undefined) task(this.version);
      } catch (error) {
        this.session.context.fail(error);
      }
    };
  }

  private schedule(): void {
    if (!this.isScheduled) this.clock.inPhase(Phase.next, this.step);
    this.isScheduled = true;
  }

  private readonly updateLines = (): void => {
    for (let index = 0; index < this.barCount; index++) this.targets[index].add(this.bars[index]);
    this.chart.updateJoint();
  };

  /** As `guarded` would make it, but a function of its own, which V8 compiles with all that it calls. */
  private readonly step = (): void => {
    try {
      if (this.version !== undefined) this.moveOn(this.version);
    } catch (error) {
      this.session.context.fail(error);
    }
  };

  private moveOn(version: Version): void {
    const { session, barCount, heldReports } = this;
    const { strategy } = version;
    this.isScheduled = false;
    this.steppedAt = this.clock.now;
    session.call('an indicator', this.updateLines);
    this.barCount = 0;
    this.barTime = barCount > 0 ? this.bars[barCount - 1].time : NaN;
    if (strategy.onDataStatus !== undefined) this.notices.beforeBars(strategy, this.targets.slice(0, barCount));
    const hearsBars = strategy.onBar !== Strategy.prototype.onBar;
    if (heldReports.length === 0 && !hearsBars) return this.finish(version);
    this.heldReports = [];
    for (const deliver of heldReports) deliver();
    if (hearsBars) for (let index = 0; index < barCount; index++) session.dispatch(this.bars[index]);
    // What those handlers sent is answered first.
    this.clock.inPhase(Phase.next, this.finishLater);
  }

  private readonly finishLater = this.guarded((version) => this.finish(version));

  private finish(version: Version): void {
    const { strategy } = version;
    if (!Number.isNaN(this.barTime)) {
      if (strategy.onCashValue !== undefined || strategy.onFund !== undefined) this.notices.ofAccount(strategy);
      this.timers.afterMatching(strategy, this.barTime);
      this.next(version);
    }
    if (strategy.onDataStatus !== undefined) this.notices.afterBars(strategy);
  }

  private next(version: Version): void {
    const { session } = this;
    if (version.nexts === 0 && this.chart.unready !== undefined) return session.call('prenext', callPrenext);
    if (version.beforeNext !== undefined) session.call('next', version.beforeNext);
    session.call('next', version.nexts === 0 ? callNextStart : callNext);
    if (version.nexts < 2) version.nexts++;
  }
}

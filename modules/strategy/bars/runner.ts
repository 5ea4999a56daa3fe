import { Clock, Phase } from '../../../platform/kernel/clock.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Message } from '../../../platform/model/messages.ts';
import { counted } from '../../../platform/text/format.ts';
import type { Session, SessionPart } from '../session.ts';
import { Chart, Declared } from './chart.ts';
import { FeedTaps } from './feed-taps.ts';
import type { Version } from './handlers.ts';
import { Openings } from './openings.ts';
import { type BarOptions, checkBarOptions, StoredSeries } from './series.ts';
import { Stepper } from './stepper.ts';
import type { BarTimer, TimerSpec } from './timer-spec.ts';
import { Timers } from './timers.ts';

const OPENING_HANDLERS = ['prenextOpen', 'nextStartOpen', 'nextOpen'];

/** The part of a session that runs a `BarStrategy`, and keeps its bars and timers through reloads. */
export class BarRunner implements SessionPart {
  readonly chart = new Chart();
  private readonly timers: Timers;
  private readonly stepper: Stepper;
  private readonly openings: Openings;
  private readonly taps = new FeedTaps(this.chart);
  /** Series that were requested after the start, whose requests outlast a reload. */
  private readonly requestedLater = new Set<StoredSeries>();
  private beforeReload: { version: Version | undefined; declared: Declared } | undefined;

  constructor(private readonly session: Session) {
    const clock = session.context.service(Clock);
    this.timers = new Timers(session, this.chart);
    this.stepper = new Stepper(session, this.chart, this.timers);
    this.openings = new Openings(session, this.timers, (task) =>
      clock.inPhase(Phase.beforeMatching, this.stepper.guarded(task)),
    );
  }

  attach(strategy: Version['strategy']): void {
    this.stepper.version = { strategy, nexts: 0, beforeNext: undefined };
  }

  doBeforeNext(task: () => void): void {
    this.stepper.version!.beforeNext = task;
  }

  requestBars(symbol: string, source: string | undefined, options: BarOptions): StoredSeries {
    const { session } = this;
    if (typeof symbol !== 'string' || symbol === '' || symbol.includes(',') || symbol !== symbol.trim())
      throw new UserError(`requestBars takes one symbol, not ${JSON.stringify(symbol)}`);
    checkBarOptions(options);
    const { period, zone } = options;
    const built = period === undefined ? '' : `:period=${period}${zone === undefined ? '' : `:zone=${zone}`}`;
    const series = this.chart.addSeries(symbol, session.subscriptions.bars(symbol, source, built), options);
    if (!session.isStarting && !this.requestedLater.has(series)) {
      this.requestedLater.add(series);
      this.tapFeeds();
    }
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
    const { stepper } = this;
    if (stepper.version === undefined) return false;
    if (message.type === 'bar') return stepper.takeBar(message, from);
    return (message.type === 'executionReport' || message.type === 'roundTrip') && stepper.holdReport(message);
  }

  beginReload(): void {
    this.beforeReload = { version: this.stepper.version, declared: this.chart.declared };
    this.stepper.version = undefined;
    this.chart.declared = new Declared();
    this.timers.beginReload();
  }

  endReload(succeeded: boolean): void {
    const { chart, stepper, requestedLater } = this;
    // There is nothing from before if the old code was a plain `Strategy`.
    const { version: old, declared = new Declared() } = this.beforeReload ?? {};
    this.beforeReload = undefined;
    for (const series of requestedLater) {
      if (succeeded) chart.declared.series.set(series, series.options);
      else if (!declared.series.has(series)) requestedLater.delete(series);
    }
    chart.keepOnly(succeeded ? chart.declared : declared);
    this.timers.endReload(succeeded);
    if (!succeeded) stepper.version = old;
    else if (stepper.version !== undefined && chart.unready === undefined) stepper.version.nexts = old?.nexts ?? 0;
    this.tapFeeds();
  }

  stop(): void {
    // A failure has its own message, and is the reason for whatever never ran.
    const version = this.session.instance.state === 'failed' ? undefined : this.stepper.version;
    if (version?.nexts === 0) this.explainSilence();
    else if (version?.strategy.nextOpen !== undefined && !this.openings.hasOpened) this.explainNoOpens();
    this.stepper.version = undefined;
    this.taps.stop();
  }

  private tapFeeds(): void {
    const { stepper } = this;
    const strategy = stepper.version?.strategy;
    if (strategy === undefined) return this.taps.stop();
    const opens = this.timers.anyCheats || OPENING_HANDLERS.some((name) => name in strategy);
    this.taps.listen({
      opening: opens ? (series, bar) => this.openings.add(series, bar, stepper.barBroker?.cheatsOnOpen) : undefined,
      status: 'onDataStatus' in strategy ? (series, status) => stepper.takeStatus(series, status) : undefined,
    });
  }

  /** Says why a strategy whose data has ended never got to `next`. */
  private explainSilence(): void {
    const { unready, series } = this.chart;
    if (series.length === 0)
      return this.session.context.warn('next() never ran: it asked for no bars; call requestBars in onStart');
    if (unready === undefined || !series.every(({ source }) => source.module.feed?.finished)) return;
    const advice = "; on a feed of trades, give a period: requestBars(symbol, source, { period: '1m' })";
    const cause =
      unready instanceof StoredSeries
        ? `no bars came for ${unready.symbol}${unready.period === undefined ? advice : ''}`
        : `${unready.name} had no value after ${counted(unready.line.timeline.last + 1, 'bar')}`;
    this.session.context.warn(`next() never ran: ${cause}`);
  }

  private explainNoOpens(): void {
    const { barBroker } = this.stepper;
    if (barBroker === undefined) return;
    const cause = barBroker.cheatsOnOpen
      ? 'the broker matches on shorter bars than those that were requested'
      : "it needs the broker's option coo=true";
    this.session.context.warn(`nextOpen() never ran: ${cause}`);
  }
}

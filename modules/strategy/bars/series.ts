import type { Instance } from '../../../platform/container/instance.ts';
import { DAY_MS, parseZone } from '../../../platform/files/zones.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Bar } from '../../../platform/model/market.ts';
import { grouped } from '../../../platform/text/format.ts';
import { parseTimeOfDay } from '../../../platform/text/time-of-day.ts';
import type { Chart } from './chart.ts';
import { checkFields } from './check-fields.ts';
import { type Line, StoredLine } from './line.ts';
import { Timeline } from './timeline.ts';

export const DEFAULT_HISTORY = 1000;
export const MAX_HISTORY = 10_000_000;

/** What `requestBars` takes beside the symbol and the source. */
export interface BarOptions {
  /** Builds bars of this length, such as `5m`, `1h`, `1d`, `1w` or `1mo`, from the feed's trades or shorter bars. */
  readonly period?: string | undefined;
  /** Where days begin, for built bars and for timers. The feed's zone by default. */
  readonly zone?: string | undefined;
  /** How many bars its lines, and the indicators on them, keep: 1,000 by default. */
  readonly history?: number | undefined;
  /** `HH:MM`, for timers. The session is the whole day by default. */
  readonly sessionStart?: string | undefined;
  readonly sessionEnd?: string | undefined;
}

/** The bars of one symbol and period. */
export interface Series {
  readonly symbol: string;
  /** Undefined for a feed's own bars. */
  readonly period: string | undefined;
  /** How many bars have come. */
  readonly length: number;
  /** When each bar was complete. */
  readonly time: Line;
  readonly open: Line;
  readonly high: Line;
  readonly low: Line;
  readonly close: Line;
  readonly volume: Line;
}

export function checkBarOptions(options: BarOptions): void {
  checkFields('requestBars', options, ['period', 'zone', 'history', 'sessionStart', 'sessionEnd']);
  const { history = DEFAULT_HISTORY, zone, sessionStart, sessionEnd } = options;
  if (!Number.isInteger(history) || history < 1 || history > MAX_HISTORY)
    throw new UserError(`history has to be from 1 to ${grouped(MAX_HISTORY)} bars, not ${String(history)}`);
  if (zone !== undefined) parseZone(zone);
  for (const time of [sessionStart, sessionEnd]) if (time !== undefined) parseTimeOfDay(time);
}

export class StoredSeries implements Series {
  readonly period: string | undefined;
  readonly timeline: Timeline;
  readonly time: StoredLine;
  readonly open: StoredLine;
  readonly high: StoredLine;
  readonly low: StoredLine;
  readonly close: StoredLine;
  readonly volume: StoredLine;
  /** Where its last bar was among those of that instant. A second request for the symbol brings the bar again. */
  place = 0;

  constructor(
    chart: Chart,
    readonly symbol: string,
    readonly source: Instance,
    public options: BarOptions,
  ) {
    this.period = options.period?.trim();
    const timeline = (this.timeline = new Timeline(chart, options.history ?? DEFAULT_HISTORY));
    this.time = timeline.time;
    this.open = new StoredLine(timeline);
    this.high = new StoredLine(timeline);
    this.low = new StoredLine(timeline);
    this.close = new StoredLine(timeline);
    this.volume = new StoredLine(timeline);
  }

  get length(): number {
    return this.timeline.last + 1;
  }

  get zone(): string {
    return this.options.zone === undefined ? (this.source.module.feed?.zone ?? 'UTC') : parseZone(this.options.zone);
  }

  /** In milliseconds after midnight. */
  get session(): { sessionStart: number; sessionEnd: number } {
    const { sessionStart = '00:00', sessionEnd = '24:00' } = this.options;
    return { sessionStart: parseTimeOfDay(sessionStart), sessionEnd: Math.min(DAY_MS - 1, parseTimeOfDay(sessionEnd)) };
  }

  add(bar: Bar): void {
    const { timeline } = this;
    timeline.advance(bar.time);
    const slot = timeline.last & timeline.mask;
    this.open.values[slot] = bar.open;
    this.high.values[slot] = bar.high;
    this.low.values[slot] = bar.low;
    this.close.values[slot] = bar.close;
    this.volume.values[slot] = bar.volume;
    timeline.updateIndicators();
  }

  /** Shows a bar as it stands at its first trade, or with `undefined` takes that back. */
  showOpening(bar: Bar | undefined): void {
    for (const line of [this.open, this.high, this.low, this.close]) line.opening = bar?.open ?? NaN;
    this.volume.opening = bar === undefined ? NaN : 0;
    this.time.opening = bar?.time ?? NaN;
  }
}

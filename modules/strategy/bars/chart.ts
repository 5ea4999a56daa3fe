import type { Instance } from '../../../platform/container/instance.ts';
import { UserError } from '../../../platform/model/errors.ts';
import type { Bar } from '../../../platform/model/market.ts';
import { grouped } from '../../../platform/text/format.ts';
import type { StoredLine } from './line.ts';
import { type BarOptions, DEFAULT_HISTORY, StoredSeries } from './series.ts';
import { Indicator, type Step, Timeline } from './timeline.ts';

export const MAX_INDICATORS = 100_000;

/** What one version of a strategy's code has asked for. */
export class Declared {
  /** In the order in which they were asked for, with their options. */
  readonly series = new Map<StoredSeries, BarOptions>();
  readonly indicators = new Set<Indicator>();
}

/** A strategy's series and indicators. What new code asks for again in a reload goes on as it is. */
export class Chart {
  declared = new Declared();
  private readonly bySymbol = new Map<string, StoredSeries[]>();
  /** The series that was last looked for: with one symbol, the map is never searched. */
  private recent: StoredSeries | undefined;
  private readonly byKey = new Map<string, Indicator>();
  /** The timelines of indicators across series, those of fewer series first, since the others may build on them. */
  private joint: Timeline[] = [];
  private readonly ids = new WeakMap<object, number>();
  private lastId = 0;

  get series(): StoredSeries[] {
    return [...this.declared.series.keys()];
  }

  get firstSeries(): StoredSeries {
    return this.declared.series.keys().next().value!;
  }

  /** What `next` still waits for. */
  get unready(): StoredSeries | Indicator | undefined {
    for (const series of this.declared.series.keys()) if (series.length === 0) return series;
    for (const indicator of this.declared.indicators) if (!indicator.isReady) return indicator;
    return undefined;
  }

  /** `source` is the URN of the bar's feed. */
  seriesOf({ symbol, period }: Pick<Bar, 'symbol' | 'period'>, source: string): StoredSeries | undefined {
    const { recent } = this;
    if (recent?.symbol === symbol && recent.period === period && recent.source.urn === source) return recent;
    const candidates = this.bySymbol.get(symbol);
    for (let index = 0; candidates !== undefined && index < candidates.length; index++) {
      const series = candidates[index];
      if (series.period === period && series.source.urn === source) return (this.recent = series);
    }
    return undefined;
  }

  addSeries(symbol: string, source: Instance, options: BarOptions): StoredSeries {
    let series = this.seriesOf({ symbol, period: options.period?.trim() }, source.urn);
    if (series === undefined) {
      series = new StoredSeries(this, symbol, source, options);
      this.bySymbol.set(symbol, [...(this.bySymbol.get(symbol) ?? []), series]);
    } else if (series.period !== undefined && series.options.zone !== options.zone) {
      throw new UserError(`the ${series.period} bars of ${symbol} are being built in another zone already`);
    }
    series.options = { ...this.declared.series.get(series), ...options };
    this.declared.series.set(series, series.options);
    const history = options.history ?? DEFAULT_HISTORY;
    for (const timeline of [series.timeline, ...this.joint])
      if (timeline.members.includes(series.timeline)) timeline.history = Math.max(timeline.history, history);
    return series;
  }

  /** Indicators of the same name, settings and inputs are one. Those without settings, the users' own, never are. */
  addIndicator(
    name: string,
    settings: string | undefined,
    inputs: readonly StoredLine[],
    make: () => Step,
  ): StoredLine {
    const key = `${name} ${settings ?? `#${++this.lastId}`} ${inputs.map((line) => this.idOf(line)).join()}`;
    let indicator = this.byKey.get(key);
    if (indicator === undefined) {
      if (this.declared.indicators.size >= MAX_INDICATORS)
        throw new UserError(`a strategy has at most ${grouped(MAX_INDICATORS)} indicators; make them once, in onStart`);
      const timeline = this.timelineFor(inputs);
      indicator = new Indicator(name, timeline, inputs, make());
      this.byKey.set(key, indicator);
      timeline.indicators.push(indicator);
      timeline.warm(indicator);
    }
    this.declared.indicators.add(indicator);
    return indicator.line;
  }

  /** After the series have got their bars of an instant. */
  updateJoint(): void {
    for (let index = 0; index < this.joint.length; index++) {
      const timeline = this.joint[index];
      let time = -Infinity;
      for (const member of timeline.members) if (member.time.latest > time) time = member.time.latest;
      if (time === -Infinity || time <= timeline.time.latest) continue;
      timeline.advance(time);
      timeline.updateIndicators();
    }
  }

  /** Drops all else. */
  keepOnly(declared: Declared): void {
    this.declared = declared;
    const dropped = new Set([...this.byKey.values()].filter((indicator) => !declared.indicators.has(indicator)));
    for (const [key, indicator] of this.byKey) if (dropped.has(indicator)) this.byKey.delete(key);
    for (const timeline of new Set([...dropped].map(({ line }) => line.timeline))) timeline.drop(dropped);
    this.joint = this.joint.filter(({ indicators }) => indicators.length > 0);
    this.bySymbol.clear();
    this.recent = undefined;
    for (const [series, options] of declared.series) {
      series.options = options;
      this.bySymbol.set(series.symbol, [...(this.bySymbol.get(series.symbol) ?? []), series]);
    }
  }

  private idOf(thing: object): number {
    if (!this.ids.has(thing)) this.ids.set(thing, ++this.lastId);
    return this.ids.get(thing)!;
  }

  private timelineFor(inputs: readonly StoredLine[]): Timeline {
    const members = [...new Set(inputs.flatMap(({ timeline }) => timeline.members))];
    if (members.length === 1) return members[0];
    const known = this.joint.find(
      (timeline) =>
        timeline.members.length === members.length && members.every((one) => timeline.members.includes(one)),
    );
    if (known !== undefined) return known;
    const timeline = new Timeline(this, Math.max(...members.map(({ history }) => history)), members);
    for (const time of Float64Array.from(new Set(members.flatMap((member) => member.storedTimes()))).toSorted())
      timeline.advance(time);
    this.joint = [...this.joint, timeline].toSorted((a, b) => a.members.length - b.members.length);
    return timeline;
  }
}

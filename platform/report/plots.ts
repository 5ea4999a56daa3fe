import type { Time } from '../model/market.ts';
import type { Plot } from '../model/messages.ts';
import { nameOf } from '../pages/table.ts';
import { MAX_SYMBOL_LENGTH } from '../trading/order-spec.ts';
import type { PlotData } from './data.ts';
import type { Series, SeriesPool } from './series.ts';

export const MAX_PLOTS = 250;
export const MAX_PLOT_NAME_LENGTH = 80;

interface Track extends Pick<Plot, 'name' | 'symbol' | 'source'> {
  readonly series: Series;
}

/** The series that strategies add with `plot`. */
export class Plots {
  /** Some were left out. */
  isFull = false;
  private readonly tracks: Track[] = [];
  /** By symbol, then name: no key has to be made for each point. */
  private readonly index = new Map<string | undefined, Map<string, Track[]>>();
  private latest: Track | undefined;

  constructor(private readonly pool: SeriesPool) {}

  add(time: Time, plot: Plot): void {
    const { name, value, source } = plot;
    if (typeof name !== 'string' || !Number.isFinite(value)) return;
    const symbol = typeof plot.symbol === 'string' ? plot.symbol : undefined;
    let track = this.latest;
    if (track?.name !== name || track.symbol !== symbol || track.source !== source)
      track = this.latest = this.find(name, symbol, source) ?? this.create({ name, symbol, source });
    track?.series.add(time, value);
  }

  data(): PlotData[] {
    return this.tracks.map(({ name, symbol, source, series }) => ({
      name: name.slice(0, MAX_PLOT_NAME_LENGTH),
      strategy: nameOf(source),
      symbol: symbol?.slice(0, MAX_SYMBOL_LENGTH),
      points: series.encode(),
    }));
  }

  private find(name: string, symbol: string | undefined, source: string): Track | undefined {
    const namesakes = this.index.get(symbol)?.get(name);
    return namesakes?.find((known) => known.source === source);
  }

  private create(key: Omit<Track, 'series'>): Track | undefined {
    if (this.tracks.length === MAX_PLOTS) return void (this.isFull = true);
    const track = { ...key, series: this.pool.create() };
    const byName = this.index.get(key.symbol) ?? new Map<string, Track[]>();
    this.index.set(key.symbol, byName.set(key.name, [...(byName.get(key.name) ?? []), track]));
    this.tracks.push(track);
    return track;
  }
}

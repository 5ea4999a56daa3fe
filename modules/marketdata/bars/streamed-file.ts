import type { BarFile } from './bar-file.ts';
import { describeFile, warningsAbout } from './description.ts';
import { BAR_WORDS, type Series } from './series.ts';
import type { BarRun, BarSource } from './source.ts';
import { type Span, Timing } from './timing.ts';

/** Whether the rest of a file can change neither the order nor the times of the bars that it has given. */
export function canStream(file: BarFile): boolean {
  const { layout, series, isDaily, stamp } = file;
  return layout.symbol < 0 && series.size === 1 && series.get('')?.direction === 1 && !isDaily && stamp === 'close';
}

/** A file that is played as it is read. */
export class StreamedFile implements BarSource {
  readonly notices: readonly string[];
  readonly periodMs: number;
  private readonly timing: Timing;
  private readonly series: Series;

  constructor(
    private readonly file: BarFile,
    private readonly symbol: string | undefined,
  ) {
    this.timing = new Timing(file);
    this.periodMs = this.timing.periodMs;
    this.notices = [`${file.name}: ${describeFile(file)}`];
    this.series = file.series.get('')!;
  }

  runs(span: Span): BarRun[] {
    const { file, series, timing } = this;
    let isPast = false;
    const next = async (): Promise<Float64Array | undefined> => {
      if (isPast || (series.waiting === 0 && !(await file.readBlock()))) return undefined;
      const bars = series.take();
      isPast = bars[bars.length - BAR_WORDS] > span.to;
      return timing.complete(bars, span);
    };
    return [
      {
        symbol: this.symbol ?? series.symbol,
        next,
        get progress() {
          return file.source.progress;
        },
      },
    ];
  }

  warnings(): string[] {
    return warningsAbout(this.file);
  }

  close(): Promise<void> {
    return this.file.source.close();
  }
}

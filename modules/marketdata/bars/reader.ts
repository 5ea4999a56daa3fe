import { shownPath } from '../../../platform/files/locate.ts';
import { Zone } from '../../../platform/files/zones.ts';
import type { FeedReader } from '../../../platform/market/historical-feed.ts';
import type { Period } from '../../../platform/market/period.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { shownPeriod } from './description.ts';
import { Merger } from './merger.ts';
import type { SourceOptions } from './open-source.ts';
import { Resampler } from './resampler.ts';
import type { BarSource } from './source.ts';
import { StreamedFile } from './streamed-file.ts';
import type { Span } from './timing.ts';

/** What is to be played. It is plain data, so that a thread can be handed it. */
export interface Reading {
  readonly path: string;
  readonly options: SourceOptions;
  readonly span: Span;
  readonly resample: Period | undefined;
}

/** `close` is called when the reader is closed, or cannot be made. */
export async function readerOf(
  source: BarSource,
  reading: Reading,
  close: () => void | Promise<void>,
): Promise<FeedReader> {
  const { path, options, span, resample } = reading;
  const origin = shownPath(path);
  try {
    if (resample && resample.lengthMs < source.periodMs) {
      throw new UserError(
        `bars of ${shownPeriod(source.periodMs)} cannot be resampled to ${resample.text}, which is shorter`,
        origin,
      );
    }
    const runs = source.runs(span);
    const merger = await Merger.of(runs, resample && new Resampler(resample, new Zone(options.zone)));
    if (merger.isDone) throw new UserError('there are no bars between the options from and to', origin);
    return {
      origin,
      close,
      symbols: runs.map(({ symbol }) => symbol),
      // Any other source has been parsed to its end already.
      ...(source instanceof StreamedFile && { thread: { script: 'bar-parser.cjs', task: reading } }),
      get progress() {
        return runs.reduce((sum, { progress }) => sum + progress, 0) / runs.length;
      },
      closingWarnings: () => source.warnings(),
      async read(writer) {
        await merger.write(writer);
        return !merger.isDone;
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}

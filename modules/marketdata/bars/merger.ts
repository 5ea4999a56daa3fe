import type { FeedWriter } from '../../../platform/market/tape-writer.ts';
import type { Resampler } from './resampler.ts';
import { BAR_WORDS } from './series.ts';
import type { BarRun } from './source.ts';

const BARS_PER_TAPE = 4096;

interface Cursor {
  readonly run: BarRun;
  /** Orders the bars of one instant. */
  readonly rank: number;
  bars: Float64Array;
  at: number;
}

function precedes(a: Cursor, b: Cursor): boolean {
  const gapMs = a.bars[a.at] - b.bars[b.at];
  return gapMs < 0 || (gapMs === 0 && a.rank < b.rank);
}

/** Moves a cursor to the next bars of its run; false if there are none. */
async function refill(cursor: Cursor): Promise<boolean> {
  let bars: Float64Array | undefined;
  do bars = await cursor.run.next();
  while (bars?.length === 0);
  if (bars !== undefined) [cursor.bars, cursor.at] = [bars, 0];
  return bars !== undefined;
}

/** Writes the bars of several symbols in time order. */
export class Merger {
  private constructor(
    /** A binary heap: the first has the next bar. */
    private readonly cursors: Cursor[],
    private readonly resampler: Resampler | undefined,
  ) {}

  static async of(runs: readonly BarRun[], resampler: Resampler | undefined): Promise<Merger> {
    const cursors: Cursor[] = [];
    for (const [rank, run] of runs.entries()) {
      const cursor = { run, rank, bars: new Float64Array(0), at: 0 };
      if (await refill(cursor)) cursors.push(cursor);
    }
    return new Merger(
      cursors.sort((a, b) => (precedes(a, b) ? -1 : 1)),
      resampler,
    );
  }

  get isDone(): boolean {
    return this.cursors.length === 0;
  }

  /** Writes a tape's worth. */
  async write(writer: FeedWriter): Promise<void> {
    const { cursors } = this;
    for (let left = BARS_PER_TAPE; left > 0 && !this.isDone;) {
      left -= this.writeAtHand(writer, left);
      const [first] = cursors;
      if (first.at < first.bars.length) continue;
      if (!(await refill(first))) {
        const last = cursors.pop()!;
        if (last !== first) cursors[0] = last;
      }
      this.siftDown();
    }
    if (this.isDone) this.resampler?.flush(writer);
  }

  /** Writes until the first cursor has run out, or `most` are written. Gives their number. */
  private writeAtHand(writer: FeedWriter, most: number): number {
    const { cursors, resampler } = this;
    for (let count = 1; ; count++) {
      const cursor = cursors[0];
      const { bars, at } = cursor;
      if (resampler !== undefined) resampler.add(writer, cursor.run.symbol, bars, at);
      else {
        writer.begin(bars[at]);
        writer.bar(cursor.run.symbol, bars[at + 1], bars[at + 2], bars[at + 3], bars[at + 4], bars[at + 5]);
      }
      cursor.at = at + BAR_WORDS;
      if (cursor.at === bars.length) return count;
      if (cursors.length > 1) this.siftDown();
      if (count === most) return count;
    }
  }

  private siftDown(): void {
    const { cursors } = this;
    for (let parent = 0, child; (child = 2 * parent + 1) < cursors.length; parent = child) {
      if (child + 1 < cursors.length && precedes(cursors[child + 1], cursors[child])) child++;
      const cursor = cursors[parent];
      if (!precedes(cursors[child], cursor)) return;
      cursors[parent] = cursors[child];
      cursors[child] = cursor;
    }
  }
}

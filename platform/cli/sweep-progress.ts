import { stopwatchMs } from '../kernel/wall.ts';
import type { Outcome } from '../sweep/plan.ts';
import { counted, grouped, printable } from '../text/format.ts';
import { progressBar } from './progress.ts';
import type { StandardStreams } from './streams.ts';

const REDRAW_MS = 250;
/** Without a terminal, as in a log, progress is a line now and then. */
const LOG_MS = 10_000;
const MAX_NOTES = 10;

function shownSpan(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  return seconds < 120
    ? `${seconds} s`
    : seconds < 7200
      ? `${Math.round(seconds / 60)} min`
      : `${(seconds / 3600).toFixed(1)} h`;
}

/** Tells how far a sweep has come, and each of its modules' notices once. */
export class SweepProgress {
  private done = 0;
  private failed = 0;
  private readonly notes = new Set<string>();
  private readonly started = stopwatchMs();
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly streams: StandardStreams,
    private readonly total: number,
  ) {
    const draw = (): void =>
      streams.showStatus(
        `${progressBar(this.done / total)}  ${this.status()}`.slice(0, (process.stderr.columns || 80) - 1),
      );
    this.timer = process.stderr.isTTY
      ? setInterval(draw, REDRAW_MS)
      : setInterval(() => streams.tell(this.status()), LOG_MS);
  }

  add(outcome: Outcome): void {
    this.done++;
    if ('error' in outcome) return void this.failed++;
    for (const note of outcome.notes) {
      if (this.notes.has(note) || this.notes.size > MAX_NOTES) continue;
      this.notes.add(note);
      this.streams.tell(
        this.notes.size > MAX_NOTES ? 'notice: further notices and warnings are left out' : printable(note),
      );
    }
  }

  hide(): void {
    clearInterval(this.timer);
    this.streams.showStatus('');
  }

  summary(wasStopped: boolean): string {
    const seconds = ((stopwatchMs() - this.started) / 1000).toFixed(2);
    const runs = wasStopped ? this.count() : counted(this.done, 'run');
    return `${wasStopped ? 'stopped' : 'finished'} after ${seconds} s: ${runs}${this.failures()}`;
  }

  private status(): string {
    const leftMs = ((stopwatchMs() - this.started) / this.done) * (this.total - this.done);
    return `${this.count()}${this.failures()}${this.done > 0 ? `, ${shownSpan(leftMs)} left` : ''}`;
  }

  private count(): string {
    return `${grouped(this.done)} of ${counted(this.total, 'run')}`;
  }

  private failures(): string {
    return this.failed > 0 ? `, ${grouped(this.failed)} failed` : '';
  }
}

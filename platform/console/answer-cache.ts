import { stopwatchMs } from '../kernel/wall.ts';

const FRESH_MS = 100;
/** An answer is kept this many times as long as it took to make. */
const REST_FACTOR = 20;
const MAX_ANSWERS = 64;

/** However many browsers ask, and however often, making their answers takes a small share of the agent's time. */
export class AnswerCache {
  private readonly answers = new Map<string, Buffer>();
  private staleAtMs = 0;

  get(key: string, make: () => string): Buffer {
    const startedMs = stopwatchMs();
    if (startedMs >= this.staleAtMs || this.answers.size > MAX_ANSWERS) {
      this.answers.clear();
      this.staleAtMs = startedMs + FRESH_MS;
    }
    let answer = this.answers.get(key);
    if (answer === undefined) {
      this.answers.set(key, (answer = Buffer.from(make())));
      this.staleAtMs += REST_FACTOR * (stopwatchMs() - startedMs);
    }
    return answer;
  }

  clear(): void {
    this.staleAtMs = 0;
  }
}

import type { LinkView, Snapshot } from '../../console/snapshot.ts';
import { grouped } from '../../text/format.ts';

const WINDOW_MS = 3000;

export const linkKey = ({ from, to }: LinkView): string => `${from} ${to}`;

/** Messages a second, over the last few snapshots. */
export class Rates {
  private readings: { takenMs: number; counts: Map<string, number | undefined> }[] = [];

  note({ takenMs, modules, links }: Snapshot): void {
    const counts = new Map([
      ...modules.map(({ urn, count }) => [urn, count] as const),
      ...links.map((link) => [linkKey(link), link.count] as const),
    ]);
    const { readings } = this;
    const kept = readings.filter((old) => takenMs - old.takenMs < WINDOW_MS || old === readings.at(-1));
    this.readings = [...kept.filter((old) => old.takenMs < takenMs), { takenMs, counts }];
  }

  /** `key` is a module's URN or a `linkKey`. */
  of(key: string): number | undefined {
    const [first, last] = [this.readings[0], this.readings.at(-1)!];
    const rate = (1000 * (last.counts.get(key)! - first.counts.get(key)!)) / (last.takenMs - first.takenMs);
    return rate >= 0 ? rate : undefined;
  }

  text(key: string): string {
    const rate = this.of(key);
    if (rate === undefined) return '';
    return rate >= 10_000 ? `${grouped(rate / 1000, 0)}k/s` : `${grouped(rate, rate > 0 && rate < 10 ? 1 : 0)}/s`;
  }
}

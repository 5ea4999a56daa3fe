import { Player } from '../market/player.ts';
import type { Services } from '../container/services.ts';
import { Clock } from '../kernel/clock.ts';
import { isoTime } from '../model/json.ts';
import { counted } from '../text/format.ts';
import type { StandardStreams } from './streams.ts';

const REDRAW_MS = 500;
const BAR_CELLS = 24;

export function progressBar(fraction: number): string {
  const filled = Math.round(fraction * BAR_CELLS);
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} ${String(Math.floor(fraction * 100)).padStart(3)}%`;
}

/** On a terminal, shows how far the historical feeds have played. Returns the function that removes it. */
export function showProgress(service: Services, streams: StandardStreams): () => void {
  if (!process.stderr.isTTY) return () => {};
  const timer = setInterval(() => {
    const { playing } = service(Player);
    if (playing.length === 0) return streams.showStatus('');
    const fraction = Math.min(...playing.map(({ progress }) => progress));
    const messages = playing.reduce((sum, { played }) => sum + played, 0);
    const time = isoTime(service(Clock).now).slice(0, 19).replace('T', ' ');
    streams.showStatus(
      `${progressBar(fraction)}  ${time}  ${counted(messages, 'message')}`.slice(0, (process.stderr.columns || 80) - 1),
    );
  }, REDRAW_MS).unref();
  return () => {
    clearInterval(timer);
    streams.showStatus('');
  };
}

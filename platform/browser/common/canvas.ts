import uPlot from 'uplot';
import { grouped } from '../../text/format.ts';

export const FONT = '11px system-ui, sans-serif';
const DARK = matchMedia('(prefers-color-scheme: dark)');

/** One of the theme's colours, as it is now. */
export function colour(name: string, opacity = 1): string {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return `color-mix(in srgb, ${hex} ${opacity * 100}%, transparent)`;
}

export function axis(options: uPlot.Axis): uPlot.Axis {
  const grid = { stroke: () => colour('grid'), width: 1 };
  return { font: FONT, stroke: () => colour('muted'), grid, ticks: { show: false }, gap: 6, ...options };
}

/** Labels for an axis of numbers, with as many decimals as its step needs. */
export function numberLabels(splits: readonly number[], step: number): string[] {
  const [unit, suffix] = step >= 1e8 ? [1e9, 'B'] : step >= 1e5 ? [1e6, 'M'] : [1, ''];
  let decimals = 0;
  while (decimals < 10 && Math.abs(Number((step / unit).toFixed(decimals)) * unit - step) > step / 1e6) decimals++;
  return splits.map((split) => (split === 0 ? '0' : grouped(split / unit, decimals) + suffix));
}

export type PlotOptions = Omit<uPlot.Options, 'width' | 'height'>;

/** A chart that follows its holder's size and the theme. `dispose` ends that. */
export function fittedPlot(
  holder: HTMLElement,
  options: PlotOptions,
  data: uPlot.AlignedData,
): { plot: uPlot; dispose: () => void } {
  const size = (): { width: number; height: number } => ({ width: holder.clientWidth, height: holder.clientHeight });
  const plot = new uPlot({ ...options, ...size(), legend: { show: false } }, data, holder);
  const observer = new ResizeObserver(() => {
    if (holder.clientWidth > 0) plot.setSize(size());
  });
  const redraw = (): void => plot.redraw(false);
  observer.observe(holder);
  DARK.addEventListener('change', redraw);
  const dispose = (): void => {
    observer.disconnect();
    DARK.removeEventListener('change', redraw);
    plot.destroy();
  };
  return { plot, dispose };
}

/** Adds to the path a triangle around a point, which points up for a buy and down for a sale. */
export function triangle(context: CanvasRenderingContext2D, x: number, y: number, size: number, isUp: boolean): void {
  const reach = size * uPlot.pxRatio;
  const tip = isUp ? -reach : reach;
  context.moveTo(x, y + tip);
  context.lineTo(x + reach, y - tip * 0.8);
  context.lineTo(x - reach, y - tip * 0.8);
  context.closePath();
}

import uPlot from 'uplot';
import { axis, colour, fittedPlot, numberLabels, triangle } from '../common/canvas.ts';
import { html } from '../common/dom.ts';
import { dateTime } from '../common/format.ts';
import type { Curve } from './curve.ts';
import { timeAxis } from './time-axis.ts';
import type { Span, Zoom } from './zoom.ts';

export interface Line {
  readonly label: string;
  readonly curve: Curve;
  /** The name of one of the theme's colours. */
  readonly colour: string;
  /** A `step` holds its level until the next point; `buys` and `sells` are marks. */
  readonly shape: 'line' | 'step' | 'buys' | 'sells';
  readonly isFilled?: boolean;
}

export interface ChartSpec {
  readonly title: string;
  readonly height: number;
  readonly lines: readonly Line[];
  readonly format: (value: number) => string;
  readonly unit?: string;
  readonly showsZero?: boolean;
}

/** Marks that have fewer pixels of the width each are drawn small. */
const PIXELS_PER_MARK = 6;

const isMarks = ({ shape }: Line): boolean => shape === 'buys' || shape === 'sells';

function valueRange({ lines, showsZero }: ChartSpec, [from, to]: Span): uPlot.Range.MinMax {
  let [low, high] = showsZero ? [0, 0] : [Infinity, -Infinity];
  for (const line of lines) {
    const { curve, shape } = line;
    // A line comes in from the point before the span, and leaves toward the one after it.
    const first = Math.max(0, curve.countUntil(from) - Number(!isMarks(line)));
    for (const value of curve.values.slice(first, curve.countUntil(to) + Number(shape === 'line')))
      [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const margin = (high - low) * 0.07 || Math.abs(high) / 100 || 1;
  return [low - margin, high + margin];
}

function drawMarks(plot: uPlot, { curve, colour: name, shape, isFilled }: Line, [from, to]: Span): void {
  const { ctx: context } = plot;
  const [first, end] = [curve.countUntil(from), curve.countUntil(to)];
  const size = plot.width / (end - first) < PIXELS_PER_MARK ? 3 : 4.5;
  context.save();
  context.fillStyle = colour(isFilled ? name : 'card');
  context.strokeStyle = colour(isFilled ? 'card' : name);
  context.lineWidth = uPlot.pxRatio * (isFilled ? 0.6 : 1.2);
  for (let index = first; index < end; index++) {
    const x = plot.valToPos(curve.times[index], 'x', true);
    context.beginPath();
    triangle(context, x, plot.valToPos(curve.values[index], 'y', true), size, shape === 'buys');
    context.fill();
    context.stroke();
  }
  context.restore();
}

function seriesOf({ colour: name, shape, isFilled }: Line): uPlot.Series {
  return {
    stroke: () => colour(name),
    fill: isFilled ? () => colour(name, 0.13) : undefined,
    width: 1.25,
    spanGaps: true,
    // A lone point makes no line.
    points: { show: (plot) => plot.data[0].length === 1 },
    ...(shape === 'step' && { paths: uPlot.paths.stepped!({ align: 1 }) }),
  };
}

function keyOf({ label, colour: name, shape, isFilled }: Line, output: HTMLElement | undefined): HTMLElement {
  const sign = { line: '━', step: '━', buys: isFilled ? '▲' : '△', sells: isFilled ? '▼' : '▽' }[shape];
  const key = html('span', { class: 'key' }, html('i', {}, sign), label, output);
  key.style.setProperty('--tone', `var(--${name})`);
  return key;
}

/** Adds a chart to `parent`, and gives the function that takes it away. */
export function addChart(parent: HTMLElement, spec: ChartSpec, zoom: Zoom): () => void {
  const drawn = spec.lines.filter((line) => !isMarks(line));
  const outputs = drawn.map(() => html('output', { 'aria-live': 'off' }));
  const time = html('span', { class: 'key push' });
  const keys = spec.lines.map((line) => keyOf(line, outputs[drawn.indexOf(line)]));
  const holder = html('div', { class: 'plot', style: `height:${spec.height}px` });
  const caption = html('figcaption', {}, html('h3', {}, spec.title), ...keys, time);
  const figure = parent.appendChild(html('figure', { 'aria-label': spec.title }, caption, holder));

  const showValues = (plot: uPlot): void => {
    const { left = -1, idx } = plot.cursor;
    const pointed = left < 0 ? undefined : plot.posToVal(left, 'x');
    // A step holds between its points, but a line is read at the nearest one.
    const at = pointed !== undefined && drawn[0]?.shape === 'line' ? plot.data[0][idx ?? 0] : pointed;
    time.textContent = at === undefined ? '' : dateTime(at);
    drawn.forEach(({ curve }, index) => {
      const value = curve.valueAt(at ?? zoom.span[1]);
      outputs[index].textContent = value === undefined ? '' : spec.format(value) + (spec.unit ?? '');
    });
  };
  const zoomToSelection = (plot: uPlot): void => {
    const { left, width } = plot.select;
    if (width > 3) zoom.show(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  };
  const valueAxis = axis({
    size: 70,
    space: 22,
    values: (_plot, splits, _axis, _space, step) => numberLabels(splits, step).map((text) => text + (spec.unit ?? '')),
  });
  const { plot, dispose } = fittedPlot(
    holder,
    {
      padding: [6, 22, 0, 0],
      series: [{}, ...(drawn.length > 0 ? drawn.map(seriesOf) : [{}])],
      scales: { x: { time: false, range: () => [...zoom.span] }, y: { range: () => valueRange(spec, zoom.span) } },
      axes: [timeAxis(), valueAxis],
      cursor: {
        y: false,
        points: { show: false },
        drag: { setScale: false },
        bind: { dblclick: () => () => (zoom.reset(), null) },
        sync: { key: 'time', filters: { pub: (type) => type === 'mousemove' } },
      },
      hooks: {
        draw: [(self) => spec.lines.filter(isMarks).forEach((line) => drawMarks(self, line, zoom.span)), showValues],
        setCursor: [showValues],
        setSelect: [zoomToSelection],
      },
    },
    drawn.length > 0
      ? uPlot.join(drawn.map(({ curve }) => [curve.times, curve.values]))
      : [[...zoom.run], [null, null]],
  );
  const follow = (): void => plot.setScale('x', { min: zoom.span[0], max: zoom.span[1] });
  zoom.listeners.add(follow);
  return () => {
    zoom.listeners.delete(follow);
    dispose();
    figure.remove();
  };
}

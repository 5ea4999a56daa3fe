import uPlot from 'uplot';
import type { BookLevel } from '../../book/book.ts';
import { DEPTH_LEVELS, type DepthView, type OwnLevel } from '../../console/snapshot.ts';
import { counted } from '../../text/format.ts';
import { axis, colour, fittedPlot, FONT, numberLabels, type PlotOptions, triangle } from '../common/canvas.ts';
import { html } from '../common/dom.ts';
import { amount } from '../common/format.ts';
import { formatOf } from '../common/table.ts';
import { patch } from './patch.ts';

/** The room that the size beside one of our orders takes. */
const LABEL_PIXELS = 34;

/** Around the middle of the book. A stray level or order far out does not squeeze all the others. */
function priceRange({ bids, asks, ours }: DepthView): [number, number] {
  const sides = [bids, asks].filter((side) => side.length > 0);
  const middle = sides.reduce((sum, side) => sum + side[0].price, 0) / sides.length;
  const reaches = sides.map((side) => Math.abs(side.at(-1)!.price - middle));
  // Nothing is known beyond the last level of a side that was cut short.
  const known = reaches.filter((_, index) => sides[index].length === DEPTH_LEVELS);
  const ofBook = Math.min(Math.max(...reaches), 2 * Math.min(...reaches));
  const ofOurs = ours.map(({ price }) => Math.abs(price - middle)).filter((distance) => distance <= 4 * ofBook);
  const wanted = 1.15 * Math.max(ofBook, ...ofOurs);
  const reach = Math.min(wanted, ...known) || Math.abs(middle) / 100 || 1;
  return [middle - reach, middle + reach];
}

/** The size on offer up to each price, best first, and on to the chart's `edge`. */
function cumulative(inView: readonly BookLevel[], edge: number): [prices: number[], sizes: number[]] {
  const levels = inView.length === 0 ? [] : [...inView, { price: edge, size: 0 }];
  let sum = 0;
  return [levels.map(({ price }) => price), levels.map(({ size }) => (sum += size))];
}

function sideSeries(name: string, align: 1 | -1): uPlot.Series {
  const paths = uPlot.paths.stepped!({ align });
  return {
    stroke: () => colour(name),
    fill: () => colour(name, 0.14),
    width: 1.5,
    paths,
    spanGaps: true,
    points: { show: false },
  };
}

/** The book's depth, with a pin at each price where we have orders. */
export class DepthChart {
  readonly quote = html('p', { class: 'quote' });
  readonly holder = html('div', { class: 'plot' });
  private plot: uPlot | undefined;
  private range: [number, number] = [0, 1];
  private ours: readonly OwnLevel[] = [];

  show(depth: DepthView | undefined): void {
    this.holder.hidden = depth === undefined || depth.bids.length + depth.asks.length === 0;
    if (depth === undefined)
      return patch(this.quote, html('span', { class: 'muted' }, 'No feed has been asked for a symbol.'));
    const format = formatOf('number', [depth.bids[0]?.price, depth.asks[0]?.price, depth.lastPrice ?? 0]);
    const figure = (label: string, value: number | undefined, tone = ''): HTMLElement | false =>
      value !== undefined && html('span', { class: 'key' }, label, html('b', { class: tone }, format(value)));
    const prices = [
      figure('bid', depth.bids[0]?.price, 'up'),
      figure('ask', depth.asks[0]?.price, 'down'),
      figure('last', depth.lastPrice),
    ];
    if (this.holder.hidden)
      return patch(this.quote, ...prices, html('span', { class: 'key' }, 'The feed has no book for it.'));

    const [low, high] = (this.range = priceRange(depth));
    const isInView = ({ price }: BookLevel): boolean => price >= low && price <= high;
    this.ours = depth.ours.filter(isInView);
    const beyond = depth.ours.length - this.ours.length;
    const ours = `ours at ${counted(depth.ours.length, 'price')}${beyond > 0 ? `, ${beyond} out of view` : ''}`;
    patch(
      this.quote,
      ...prices,
      depth.ours.length > 0 && html('span', { class: 'key push ours' }, html('i', {}, '▲▼'), ours),
    );

    const [bidPrices, bidSizes] = cumulative(depth.bids.filter(isInView), low);
    const asks = cumulative(depth.asks.filter(isInView), high);
    const data = uPlot.join([[bidPrices.reverse(), bidSizes.reverse()], asks]);
    (this.plot ??= this.create()).setData(data);
  }

  private create(): uPlot {
    const values: uPlot.Axis.DynamicValues = (_plot, splits, _axis, _space, step) => numberLabels(splits, step);
    const options: PlotOptions = {
      padding: [8, 22, 0, 0],
      series: [{}, sideSeries('up', -1), sideSeries('down', 1)],
      scales: {
        x: { time: false, range: () => this.range },
        y: { range: (_plot, _low, high) => [0, high * 1.1 || 1] },
      },
      axes: [axis({ size: 30, space: 70, values }), axis({ size: 62, space: 36, values })],
      cursor: { show: false },
      hooks: { draw: [(plot) => this.drawOurs(plot)] },
    };
    return fittedPlot(this.holder, options, [[], [], []]).plot;
  }

  private drawOurs(plot: uPlot): void {
    const { ctx: context, bbox } = plot;
    const { pxRatio } = uPlot;
    let labelledUntil = -Infinity;
    context.save();
    context.font = FONT.replace(/\d+/, (size) => String(Number(size) * pxRatio));
    [context.textAlign, context.textBaseline, context.lineWidth] = ['center', 'bottom', pxRatio];
    for (const { side, price, size, isDry } of this.ours.toSorted((a, b) => a.price - b.price)) {
      const [x, y] = [plot.valToPos(price, 'x', true), bbox.top + bbox.height * 0.3];
      [context.strokeStyle, context.fillStyle] = [colour('accent'), colour(isDry ? 'card' : 'accent')];
      context.beginPath();
      context.moveTo(x, bbox.top + bbox.height);
      context.lineTo(x, y);
      context.stroke();
      context.beginPath();
      triangle(context, x, y, 5, side === 'buy');
      context.fill();
      context.stroke();
      if (x < labelledUntil) continue;
      labelledUntil = x + LABEL_PIXELS * pxRatio;
      context.fillStyle = colour('text');
      context.fillText(amount(size), x, y - 8 * pxRatio);
    }
    context.restore();
  }
}

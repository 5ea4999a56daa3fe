import { button, html } from '../common/dom.ts';
import { dateTime } from '../common/format.ts';

const NARROWEST_MS = 10;
/** Room for a mark at the very beginning or end. */
const MARGIN = 0.006;

export type Span = readonly [from: number, to: number];

/** The span of time that all charts show. */
export class Zoom {
  span: Span;
  readonly listeners = new Set<() => void>();
  private readonly whole: Span;

  constructor(readonly run: Span) {
    const margin = (run[1] - run[0]) * MARGIN || 1000;
    this.span = this.whole = [run[0] - margin, run[1] + margin];
  }

  show(from: number, to: number): void {
    const [first, last] = this.whole;
    const width = Math.min(Math.max(to - from, NARROWEST_MS), last - first);
    const start = Math.max(first, Math.min((from + to - width) / 2, last - width));
    this.span = width === last - first ? this.whole : [start, start + width];
    for (const listener of this.listeners) listener();
  }

  /** Shows a span or an instant with some of what surrounds it. */
  focus(from: number, to: number): void {
    const margin = to - from || (this.run[1] - this.run[0]) / 100;
    this.show(from - margin, to + margin);
  }

  reset(): void {
    this.show(...this.whole);
  }

  /** Moves each end by a share of the width. */
  move(fromBy: number, toBy: number): void {
    const [from, to] = this.span;
    this.show(from + fromBy * (to - from), to + toBy * (to - from));
  }

  /** For the keyboard and for touch, which cannot drag. */
  controls(): HTMLElement {
    const control = (sign: string, title: string, act: () => void): HTMLButtonElement =>
      button(sign, { title, 'aria-label': title }, act);
    const closer = control('+', 'Zoom in', () => this.move(0.25, -0.25));
    const others = [
      control('−', 'Zoom out', () => this.move(-0.5, 0.5)),
      control('←', 'Earlier', () => this.move(-0.5, -0.5)),
      control('→', 'Later', () => this.move(0.5, 0.5)),
      control('Reset', 'Reset the zoom', () => this.reset()),
    ];
    const update = (): void => others.forEach((other) => (other.disabled = this.span === this.whole));
    this.listeners.add(update);
    update();
    return html('div', { class: 'zoom push' }, closer, ...others);
  }
}

/** A span in words, as exact as its length calls for. */
export function describeSpan([from, to]: Span): string {
  const length = to - from > 5 * 86_400_000 ? 10 : 19;
  const [first, last] = [from, to].map((time) => dateTime(time).slice(0, length));
  return `${first} to ${length > 10 && first.slice(0, 10) === last.slice(0, 10) ? last.slice(11) : last} UTC`;
}

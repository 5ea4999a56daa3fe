import type { Time } from '../../../platform/model/market.ts';
import type { Chart } from './chart.ts';
import { StoredLine } from './line.ts';

/** A step's inputs, and its result. They are fields since V8 allocates for each number that such a call passes or returns. */
export class Operands {
  a = NaN;
  b = NaN;
  c = NaN;
  /** NaN until a step has set it. */
  result = NaN;
}

/** Works out an indicator's next value from those of its inputs. */
export interface Step {
  next(operands: Operands): void;
}

/** A function of the inputs as a step. */
export const formula = (compute: (a: number, b: number, c: number) => number): Step => ({
  next: (operands) => void (operands.result = compute(operands.a, operands.b, operands.c)),
});

/** A line that is worked out from others. */
export class Indicator {
  /** It has had a value. */
  isReady = false;
  readonly line: StoredLine;
  private readonly operands = new Operands();

  constructor(
    readonly name: string,
    timeline: Timeline,
    readonly inputs: readonly StoredLine[],
    private readonly step: Step,
  ) {
    this.line = new StoredLine(timeline);
  }

  /** A bar on which an input has no value is passed over, so that it cannot spoil a running sum. */
  update(): void {
    const { inputs, operands } = this;
    const a = (operands.a = inputs[0].latest);
    const b = inputs.length > 1 ? (operands.b = inputs[1].latest) : 0;
    const c = inputs.length > 2 ? (operands.c = inputs[2].latest) : 0;
    if (Number.isNaN(a + b + c)) operands.result = NaN;
    else this.step.next(operands);
    this.line.set(operands.result);
    this.isReady ||= !Number.isNaN(operands.result);
  }
}

/** The bars that some lines have in common: those of one series, or of several together. */
export class Timeline {
  /** The numbers of the oldest bar that is stored, and of the latest. */
  first = 0;
  last = -1;
  /** The rings' size less one. They start small and grow until they hold `history`. */
  mask = 15;
  lines: StoredLine[] = [];
  /** Each comes after its inputs. */
  indicators: Indicator[] = [];
  readonly time: StoredLine;
  /** The timelines of the series that it follows; that of a series has only itself. */
  readonly members: readonly Timeline[];

  constructor(
    readonly chart: Chart,
    public history: number,
    members?: readonly Timeline[],
  ) {
    this.members = members ?? [this];
    this.time = new StoredLine(this);
  }

  advance(time: Time): void {
    if (this.last - this.first === this.mask) {
      if (this.mask + 1 < this.history) this.grow();
      else this.first++;
    }
    this.last++;
    this.time.set(time);
  }

  updateIndicators(): void {
    const { indicators } = this;
    for (let index = 0; index < indicators.length; index++) indicators[index].update();
  }

  storedTimes(): Time[] {
    return Array.from({ length: this.last - this.first + 1 }, (_, index) => this.time.at(this.first + index));
  }

  /** Runs a new indicator over the stored bars, with its inputs turned back to each one's time. */
  warm(indicator: Indicator): void {
    const others = [...new Set(indicator.inputs.map(({ timeline }) => timeline))].filter((other) => other !== this);
    const end = this.last;
    const ends = others.map(({ last }) => last);
    for (const other of others) other.last = other.first - 1;
    try {
      for (this.last = this.first; this.last <= end; this.last++) {
        others.forEach((other, index) => {
          while (other.last < ends[index] && other.time.at(other.last + 1) <= this.time.latest) other.last++;
        });
        if (others.some(({ first, last }) => last < first)) indicator.line.set(NaN);
        else indicator.update();
      }
    } finally {
      this.last = end;
      others.forEach((other, index) => (other.last = ends[index]));
    }
  }

  drop(indicators: ReadonlySet<Indicator>): void {
    const lines = new Set(this.indicators.filter((each) => indicators.has(each)).map(({ line }) => line));
    this.indicators = this.indicators.filter(({ line }) => !lines.has(line));
    this.lines = this.lines.filter((line) => !lines.has(line));
  }

  private grow(): void {
    const mask = Math.min(8 * (this.mask + 1), 2 ** Math.ceil(Math.log2(this.history))) - 1;
    for (const line of this.lines) {
      const values = new Float64Array(mask + 1);
      for (let index = this.first; index <= this.last; index++) values[index & mask] = line.at(index);
      line.values = values;
    }
    this.mask = mask;
  }
}

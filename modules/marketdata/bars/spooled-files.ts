import { MAX_SYMBOLS } from '../../../platform/market/request.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { counted } from '../../../platform/text/format.ts';
import { hint } from '../../../platform/text/nearest.ts';
import type { BarFile } from './bar-file.ts';
import { describeFile, warningsAbout } from './description.ts';
import { BAR_WORDS, type Series } from './series.ts';
import type { BarRun, BarSource } from './source.ts';
import { type Piece, PIECE_BARS, Spool } from './spool.ts';
import { type Span, Timing } from './timing.ts';

const MAX_TOLD = 5;

/** One symbol's bars from one file. */
interface Part {
  readonly file: string;
  /** Oldest first. */
  readonly pieces: readonly Piece[];
  readonly timing: Timing;
  readonly firstTime: number;
  readonly lastTime: number;
}

function reversed(bars: Float64Array): Float64Array {
  bars.reverse();
  for (let at = 0; at < bars.length; at += BAR_WORDS) {
    for (let left = at, right = at + BAR_WORDS - 1; left < right; left++, right--) {
      const word = bars[left];
      bars[left] = bars[right];
      bars[right] = word;
    }
  }
  return bars;
}

const firstFew = (lines: readonly string[], noun: string): string[] =>
  lines.length > MAX_TOLD
    ? [...lines.slice(0, MAX_TOLD), `and ${counted(lines.length - MAX_TOLD, `more ${noun}`)}`]
    : [...lines];

/** Files that are read to their ends before they are played: those that run newest first, or hold several symbols. */
export class SpooledFiles implements BarSource {
  periodMs = 0;
  private readonly spool = new Spool();
  private parts = new Map<string, Part[]>();
  /** The files that each description fits. */
  private readonly descriptions = new Map<string, string[]>();
  private readonly allWarnings: string[] = [];

  constructor(private readonly origin: string) {}

  get notices(): string[] {
    const lines = [...this.descriptions].map(([description, [first, ...others]]) => {
      return `${first}${others.length > 0 ? ` and ${counted(others.length, 'more file')}` : ''}: ${description}`;
    });
    return firstFew(lines, 'layout');
  }

  /** Reads the rest of a file. */
  async add(file: BarFile): Promise<void> {
    const piecesOf = new Map([...file.series.values()].map((series) => [series, [] as Piece[]]));
    const store = (leastBars: number): void => {
      for (const series of file.series.values()) if (series.waiting >= leastBars) this.store(series, piecesOf);
    };
    while (await file.readBlock()) store(PIECE_BARS);
    store(1);
    if (file.findings.bars === 0) throw new UserError('there are no bars in it: no row has prices', `${file.name}:1`);

    const timing = new Timing(file);
    const scratch = new Float64Array(PIECE_BARS * BAR_WORDS);
    for (const [{ symbol, direction }, pieces] of piecesOf) {
      if (pieces.length === 0) continue;
      if (direction < 0) pieces.reverse();
      const firstTime = this.spool.read(pieces[0], scratch)[0];
      const lastTime = this.spool.read(pieces.at(-1)!, scratch).at(-BAR_WORDS)!;
      this.parts.set(symbol, [
        ...(this.parts.get(symbol) ?? []),
        { file: file.name, pieces, timing, firstTime, lastTime },
      ]);
    }
    if (this.parts.size > MAX_SYMBOLS) throw new UserError(`a feed has at most ${MAX_SYMBOLS} symbols`, this.origin);
    if (timing.periodMs < Infinity) this.periodMs = Math.max(this.periodMs, timing.periodMs);
    const description = describeFile(file);
    this.descriptions.set(description, this.descriptions.get(description) ?? []);
    this.descriptions.get(description)!.push(file.name);
    this.allWarnings.push(...warningsAbout(file));
  }

  /** Ends the adding. A `symbol` picks its bars if there are any, and else names bars that can be one symbol's. */
  finish(symbol: string | undefined, areSymbolsInFiles: boolean): void {
    if (symbol !== undefined) {
      const all = [...this.parts.values()].flat();
      const isOneSymbol = this.parts.size === 1 || (!areSymbolsInFiles && this.overlapIn(all) === undefined);
      if (!this.parts.has(symbol) && !isOneSymbol) {
        throw new UserError(`there are no bars of ${symbol}${hint(symbol, this.parts.keys())}`, this.origin);
      }
      this.parts = new Map([[symbol, this.parts.get(symbol) ?? all]]);
    }
    for (const [name, parts] of this.parts) {
      const [first, second] = this.overlapIn(parts) ?? [];
      if (first) throw new UserError(`its bars of ${name} overlap in time with those of ${first.file}`, second!.file);
    }
  }

  runs(span: Span): BarRun[] {
    return [...this.parts].map(([symbol, parts]) => {
      const scratch = new Float64Array(PIECE_BARS * BAR_WORDS);
      const pieceCount = parts.reduce((sum, { pieces }) => sum + pieces.length, 0);
      let [part, piece] = [0, 0];
      const run = {
        symbol,
        progress: 0,
        next: (): Float64Array | undefined => {
          if (piece === parts[part]?.pieces.length) [part, piece] = [part + 1, 0];
          if (part === parts.length) return undefined;
          run.progress += 1 / pieceCount;
          return parts[part].timing.complete(this.spool.read(parts[part].pieces[piece++], scratch), span);
        },
      };
      return run;
    });
  }

  warnings(): string[] {
    return firstFew(this.allWarnings, 'warning');
  }

  close(): void {
    this.spool.close();
  }

  private store(series: Series, piecesOf: Map<Series, Piece[]>): void {
    if (!piecesOf.has(series)) piecesOf.set(series, []);
    const isNewestFirst = series.direction < 0;
    const bars = series.take().slice();
    const pieces = this.spool.put(isNewestFirst ? reversed(bars) : bars);
    piecesOf.get(series)!.push(...(isNewestFirst ? pieces.reverse() : pieces));
  }

  /** Sorts the parts by time, and gives two that overlap. */
  private overlapIn(parts: Part[]): [Part, Part] | undefined {
    parts.sort((a, b) => a.firstTime - b.firstTime);
    const index = parts.findIndex((part, at) => at > 0 && part.firstTime <= parts[at - 1].lastTime);
    return index < 0 ? undefined : [parts[index - 1], parts[index]];
  }
}

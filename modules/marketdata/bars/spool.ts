import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../../platform/files/locate.ts';
import { BAR_WORDS } from './series.ts';

export const MAX_HELD_BYTES = 24 << 20;
/** While symbols are merged, each has one piece in memory. */
export const PIECE_BARS = 128;
const PIECE_WORDS = PIECE_BARS * BAR_WORDS;

/** Some bars: in memory, or at a place in the spool's file. */
export type Piece = Float64Array | { readonly position: number; readonly words: number };

/** Keeps bars that cannot be played in the order of their file: in memory at first, then in a temporary file. */
export class Spool {
  private heldBytes = 0;
  private descriptor: number | undefined;
  private size = 0;

  constructor(private readonly maxHeldBytes = MAX_HELD_BYTES) {}

  put(bars: Float64Array): Piece[] {
    const isHeld = this.heldBytes + bars.byteLength <= this.maxHeldBytes;
    const position = this.size;
    if (isHeld) this.heldBytes += bars.byteLength;
    else this.write(bars);
    return Array.from({ length: Math.ceil(bars.length / PIECE_WORDS) }, (_, index) => {
      const piece = bars.subarray(index * PIECE_WORDS, (index + 1) * PIECE_WORDS);
      return isHeld ? piece : { position: position + index * PIECE_WORDS * 8, words: piece.length };
    });
  }

  /** Copies a piece to the start of `target`, and gives that part of it. */
  read(piece: Piece, target: Float64Array): Float64Array {
    const bars = target.subarray(0, piece instanceof Float64Array ? piece.length : piece.words);
    if (piece instanceof Float64Array) bars.set(piece);
    else readSync(this.descriptor!, bars, 0, bars.byteLength, piece.position);
    return bars;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private write(bars: Float64Array): void {
    try {
      if (this.descriptor === undefined) {
        const folder = mkdtempSync(join(tmpdir(), 'tickwire-bars-'));
        this.descriptor = openSync(join(folder, 'spool'), 'w+');
        // The file has no name from here on, so not even a crash leaves it behind.
        rmSync(folder, { recursive: true, force: true });
      }
      writeFileSync(this.descriptor, bars);
      this.size += bars.byteLength;
    } catch (error) {
      throw fileError(error, tmpdir());
    }
  }
}

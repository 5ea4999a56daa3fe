import type { Time } from '../model/market.ts';
import type { Channel } from './channel.ts';
import type { Market } from './market.ts';
import type { Tape } from './tape.ts';

const NO_TAPE: Tape = { words: new Float64Array(0), symbols: [], events: [] };

/** The tapes that a feed has been given and has not played yet. */
export class TapeQueue {
  private tape = NO_TAPE;
  private channels: readonly Channel[] = [];
  private offset = 0;
  private readonly waiting: Tape[] = [];

  constructor(private readonly market: Market) {}

  get isEmpty(): boolean {
    return this.offset >= this.tape.words.length;
  }

  /** How many tapes wait behind the one that is playing. */
  get backlog(): number {
    return this.waiting.length;
  }

  /** Of the next message; the queue must not be empty. */
  get nextTime(): Time {
    return this.tape.words[this.offset];
  }

  push(tape: Tape): void {
    if (tape.words.length === 0) return;
    this.waiting.push(tape);
    if (this.isEmpty) this.changeTape();
  }

  /** Plays one message. Returns true if that was its tape's last. */
  playNext(): boolean {
    const { tape, offset } = this;
    this.offset = offset + (tape.words[offset + 1] | 0);
    this.market.apply(tape, this.channels, offset);
    if (!this.isEmpty) return false;
    this.changeTape();
    return true;
  }

  /** Empties the queue, and gives what was in it. */
  takeAll(): Tape[] {
    const tapes = [{ ...this.tape, words: this.tape.words.subarray(this.offset) }, ...this.waiting.splice(0)];
    this.changeTape();
    return tapes;
  }

  private changeTape(): void {
    this.tape = this.waiting.shift() ?? NO_TAPE;
    this.channels = this.tape.symbols.map((symbol) => this.market.channel(symbol));
    this.offset = 0;
  }
}

import { printable } from '../../../platform/text/format.ts';
import { NAME_BYTES, NAME_OFFSETS } from './format.ts';
import type { ItchMessages } from './messages.ts';

const LOCATE_CODES = 1 << 16;

/** Tells which stock a message is about. Most name it only by a locate code, which stands for one stock all day. */
export class Stocks {
  readonly names = new Set<string>();
  private readonly byLocate = new Map<number, string>();
  /** Each code's name as two numbers, which are quick to compare. */
  private readonly packedNames = new Uint32Array(2 * LOCATE_CODES);
  private readonly isWanted = new Uint8Array(LOCATE_CODES);

  constructor(private readonly wanted: ReadonlySet<string>) {}

  /** The symbol of the message at hand, if it is a wanted one. */
  wantedIn(message: ItchMessages): string | undefined {
    const { locate } = message;
    const offset = NAME_OFFSETS[message.type];
    if (
      offset > 0 &&
      (message.uint32(offset) !== this.packedNames[2 * locate] ||
        message.uint32(offset + 4) !== this.packedNames[2 * locate + 1])
    )
      this.learn(message, offset);
    return this.isWanted[locate] === 1 ? this.byLocate.get(locate) : undefined;
  }

  private learn(message: ItchMessages, offset: number): void {
    const { locate } = message;
    const name = message.text(offset, NAME_BYTES);
    const known = this.byLocate.get(locate) ?? name;
    if (known !== name)
      throw message.error(printable(`the stock locate code ${locate} stands for ${known}, but here for ${name}`));
    this.names.add(name);
    this.byLocate.set(locate, name);
    this.packedNames.set([message.uint32(offset), message.uint32(offset + 4)], 2 * locate);
    this.isWanted[locate] = this.wanted.has(name) ? 1 : 0;
  }
}

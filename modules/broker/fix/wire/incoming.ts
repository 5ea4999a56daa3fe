import type { Time } from '../../../../platform/model/market.ts';
import { printable } from '../../../../platform/text/format.ts';
import { type FieldPair, parseTimestamp, SOH } from './fields.ts';
import { DATA_LENGTH_TAGS, RejectReason, Tag } from './tags.ts';

const MAX_AMOUNT = 1e15;
const MAX_TEXT = 500;
const SOH_BYTE = SOH.charCodeAt(0);

/** A breach of the session's rules, which is answered with a Reject. */
export class Violation extends Error {
  constructor(
    readonly reason: number,
    readonly tag: number | undefined,
    text: string,
  ) {
    super(text);
  }
}

/** A message from the venue. A reader throws a `Violation` at a field that is not as it has to be. */
export class Incoming {
  /** The first field that could not be read. */
  fault: Violation | undefined;
  private readonly tags: number[] = [];
  private readonly values: string[] = [];

  constructor(readonly bytes: Buffer) {
    const text = bytes.toString('latin1');
    const isAscii = Buffer.byteLength(text) === text.length;
    for (let start = 0, end, dataBytes = 0; start < text.length; start = end + 1) {
      let tag = 0;
      let equals = start;
      for (let digit; (digit = bytes[equals] - 48) >= 0 && digit <= 9; equals++) tag = tag * 10 + digit;
      end = text.indexOf(
        SOH,
        dataBytes > 0 && bytes[equals + 1 + dataBytes] === SOH_BYTE ? equals + 1 + dataBytes : equals,
      );
      if (end < 0) end = text.length;
      dataBytes = 0;
      if (text[equals] !== '=' || tag === 0 || tag >= 2 ** 31) {
        this.fault ??= new Violation(RejectReason.invalidTag, undefined, 'Invalid tag number');
      } else if (end === equals + 1)
        this.fault ??= new Violation(RejectReason.emptyTag, tag, `Tag ${tag} has no value`);
      else {
        const value = isAscii ? text.slice(equals + 1, end) : bytes.toString('utf8', equals + 1, end);
        this.tags.push(tag);
        this.values.push(value);
        if (DATA_LENGTH_TAGS.includes(tag)) dataBytes = Number(value);
      }
    }
  }

  get type(): string | undefined {
    return this.get(Tag.MsgType);
  }

  /** Its MsgSeqNum; NaN if it has none that can be read. */
  get number(): number {
    return wholeNumber(this.get(Tag.MsgSeqNum) ?? '');
  }

  /** Its Text, fit to be shown. */
  get text(): string | undefined {
    const text = this.get(Tag.Text);
    return text && printable(text.slice(0, MAX_TEXT));
  }

  get pairs(): FieldPair[] {
    return this.tags.map((tag, index) => [tag, this.values[index]]);
  }

  get(tag: number): string | undefined {
    const index = this.tags.indexOf(tag);
    return index < 0 ? undefined : this.values[index];
  }

  /** A field's value to send back. One that stood after a data field's length may hold the separator. */
  echo(tag: number): string | undefined {
    return this.get(tag)?.replaceAll(SOH, ' ');
  }

  flag(tag: number): boolean {
    return this.get(tag) === 'Y';
  }

  /** A field that has to be there, and only once. */
  need(tag: number): string {
    const index = this.tags.indexOf(tag);
    if (index < 0) throw new Violation(RejectReason.missingTag, tag, `Required tag ${tag} is missing`);
    if (this.tags.includes(tag, index + 1))
      throw new Violation(RejectReason.repeatedTag, tag, `Tag ${tag} appears more than once`);
    return this.values[index];
  }

  count(tag: number): number {
    return this.read(tag, wholeNumber);
  }

  time(tag: number): Time {
    return this.read(tag, parseTimestamp);
  }

  amount(tag: number): number {
    return this.read(tag, decimal);
  }

  amountIfGiven(tag: number): number | undefined {
    return this.tags.includes(tag) ? this.amount(tag) : undefined;
  }

  private read(tag: number, parse: (text: string) => number): number {
    const value = parse(this.need(tag));
    if (Number.isNaN(value)) throw new Violation(RejectReason.wrongFormat, tag, `Tag ${tag} has the wrong format`);
    return value;
  }
}

const wholeNumber = (text: string): number => (/^\d{1,15}$/.test(text) ? Number(text) : NaN);

/** FIX has no exponents, but engines that print a double send them for small amounts. */
export function decimal(text: string): number {
  const value = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  return Math.abs(value) <= MAX_AMOUNT ? value : NaN;
}

import { UserError } from '../../../../platform/model/errors.ts';
import { Window } from '../../../../platform/model/window.ts';
import { counted, quote } from '../../../../platform/text/format.ts';
import type { Kept } from '../session/outbound.ts';
import type { Session } from '../session/session.ts';
import { type FieldPair, fields } from '../wire/fields.ts';
import { MAX_BODY_BYTES } from '../wire/framer.ts';
import type { Incoming } from '../wire/incoming.ts';
import { isMsgType, MsgType, SESSION_TAGS, Tag } from '../wire/tags.ts';

export const RAW_MESSAGES_KEPT = 10_000;
const SESSION_TYPES: readonly string[] = [MsgType.Logon, MsgType.Logout, MsgType.ResendRequest, MsgType.SequenceReset];
const NEVER_RESENT: readonly string[] = [MsgType.Heartbeat, MsgType.TestRequest];

/** What strategies send with `sendMessage`. */
export class RawMessages {
  private readonly latest = new Set<Kept>();
  private readonly byClOrdId = new Window<string, Kept>(RAW_MESSAGES_KEPT);

  constructor(private readonly session: Session) {}

  /** Throws the reason why it cannot be sent. `onFailure` gets the reason if it comes to nothing later. */
  send(pairs: readonly FieldPair[], onFailure: (reason: string) => void): Kept | undefined {
    const { outbound, link } = this.session;
    const typeField = pairs.find(([tag]) => tag === Tag.MsgType);
    if (typeField === undefined) throw new UserError('it has no MsgType (35)');
    const [, type] = typeField;
    if (!isMsgType(type)) throw new UserError(`${quote(type)} is not a MsgType`);
    if (SESSION_TYPES.includes(type)) throw new UserError(`only the session itself sends the MsgType ${type}`);
    const rest = pairs.filter((pair) => pair !== typeField);
    const taken = rest.find(([tag]) => this.isTaken(tag));
    if (taken !== undefined) throw new UserError(`the field ${taken[0]} is filled in by the session; leave it out`);
    const body = fields(rest);
    if (Buffer.byteLength(body) > MAX_BODY_BYTES) throw new UserError(`it is over ${counted(MAX_BODY_BYTES, 'byte')}`);
    if (NEVER_RESENT.includes(type)) return void outbound.send(type, body);

    const failed = (reason: string): void => {
      link.warn(`sendMessage of the MsgType ${type} failed: ${reason}`);
      onFailure(reason);
    };
    const kept = outbound.sendAndKeep(type, body, { refused: failed, expired: failed });
    const clOrdId = rest.find(([tag]) => tag === Tag.ClOrdID)?.[1];
    if (clOrdId !== undefined) this.byClOrdId.set(clOrdId, kept);
    if (this.latest.add(kept).size <= RAW_MESSAGES_KEPT) return kept;
    const [oldest] = this.latest;
    this.latest.delete(oldest);
    outbound.forget(oldest);
    return kept;
  }

  has(kept: Kept): boolean {
    return this.latest.has(kept);
  }

  /** Whether the message answers one of these, by its ClOrdID. */
  answeredBy(message: Incoming): boolean {
    const kept = this.byClOrdId.get(message.get(Tag.ClOrdID) ?? '');
    this.session.outbound.forget(kept);
    return kept !== undefined;
  }

  private isTaken(tag: number): boolean {
    const { senderSubId, targetSubId } = this.session.options;
    if (tag === Tag.SenderSubID) return senderSubId !== undefined;
    return tag === Tag.TargetSubID ? targetSubId !== undefined : SESSION_TAGS.includes(tag);
  }
}

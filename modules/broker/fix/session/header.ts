import type { Time } from '../../../../platform/model/market.ts';
import type { FixOptions } from '../options.ts';
import { field, parseTimestamp } from '../wire/fields.ts';
import { type Incoming, Violation } from '../wire/incoming.ts';
import { isMsgType, MsgType, RejectReason, Tag, type Version } from '../wire/tags.ts';

export const MAX_CLOCK_SKEW_MS = 120_000;

/** What shows that a message does not belong to this session, which then cannot go on. */
export function fatalFault(message: Incoming, options: FixOptions, now: Time): Violation | string | undefined {
  const { version, senderCompId, targetCompId } = options;
  if (message.get(Tag.BeginString) !== version)
    return `Incorrect BeginString, expecting ${version} but received ${message.get(Tag.BeginString)}`;
  if (Number.isNaN(message.number)) return 'MsgSeqNum is missing';
  const [from = targetCompId, to = senderCompId] = [message.get(Tag.SenderCompID), message.get(Tag.TargetCompID)];
  if (from !== targetCompId || to !== senderCompId) {
    const tag = from === targetCompId ? Tag.TargetCompID : Tag.SenderCompID;
    return new Violation(
      RejectReason.compId,
      tag,
      `CompID problem, expecting messages from ${targetCompId} to ${senderCompId}`,
    );
  }
  const skew = parseTimestamp(message.get(Tag.SendingTime) ?? '') - now;
  if (!(Math.abs(skew) > MAX_CLOCK_SKEW_MS)) return undefined;
  const text = `SendingTime accuracy problem, it is ${Math.round(Math.abs(skew) / 1000)} s ${skew > 0 ? 'ahead of' : 'behind'} our clock`;
  return new Violation(RejectReason.sendingTime, Tag.SendingTime, text);
}

/** Throws what is wrong with this message alone. */
export function checkHeader(message: Incoming): void {
  if (message.fault !== undefined) throw message.fault;
  if (!isMsgType(message.need(Tag.MsgType))) throw new Violation(RejectReason.msgType, undefined, 'Invalid MsgType');
  for (const tag of [Tag.SenderCompID, Tag.TargetCompID, Tag.MsgSeqNum]) message.need(tag);
  const sent = message.time(Tag.SendingTime);
  // A gap fill has no original.
  if (!message.flag(Tag.PossDupFlag) || message.type === MsgType.SequenceReset) return;
  if (message.time(Tag.OrigSendingTime) > sent)
    throw new Violation(RejectReason.sendingTime, Tag.OrigSendingTime, 'OrigSendingTime is later than SendingTime');
}

/** The body of a Reject. */
export function rejectFields(message: Incoming, { reason, tag, message: text }: Violation, version: Version): string {
  const isKnownReason = version !== 'FIX.4.2' || reason <= RejectReason.msgType;
  return (
    field(Tag.RefSeqNum, message.number) +
    field(Tag.RefTagID, tag) +
    field(Tag.RefMsgType, message.echo(Tag.MsgType)) +
    field(Tag.SessionRejectReason, isKnownReason ? reason : undefined) +
    field(Tag.Text, text)
  );
}

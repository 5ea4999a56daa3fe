import { DAY_MS, Zone } from '../../../../platform/files/zones.ts';
import type { Time } from '../../../../platform/model/market.ts';
import { extraFields, type FixOptions } from '../options.ts';
import { field, fields } from '../wire/fields.ts';
import { Tag } from '../wire/tags.ts';

const OWN_TAGS = [
  Tag.RawDataLength,
  Tag.RawData,
  Tag.EncryptMethod,
  Tag.HeartBtInt,
  Tag.ResetSeqNumFlag,
  Tag.Username,
  Tag.Password,
  Tag.SenderSubID,
  Tag.TargetSubID,
];

/** What a Logon says, but for the password, and when it starts the numbers again from 1. */
export class Logon {
  /** It stays set until the venue has answered: till then nobody knows whether it has reset. */
  resets = false;
  private day: number | undefined;
  private readonly zone: Zone;
  private readonly body: string;

  constructor(private readonly options: FixOptions) {
    this.zone = new Zone(options.zone);
    const extra = extraFields(options, 'logonFields', OWN_TAGS);
    this.body =
      fields(extra) +
      field(Tag.EncryptMethod, 0) +
      field(Tag.HeartBtInt, options.heartbeat) +
      field(Tag.Username, options.user);
  }

  get fields(): string {
    return this.body + field(Tag.ResetSeqNumFlag, this.resets ? 'Y' : undefined);
  }

  /** Decides whether the logon on a new connection resets. */
  prepare(now: Time): void {
    this.resets ||= this.options.resetOnLogon || (this.day !== undefined && this.dayOf(now) > this.day);
  }

  /** The numbers are now those of the venue's present day. */
  settled(now: Time): void {
    this.resets = false;
    this.day = this.dayOf(now);
  }

  private dayOf(time: Time): number {
    const { resetAt } = this.options;
    return resetAt === undefined ? 0 : Math.floor((this.zone.toLocal(time) - resetAt) / DAY_MS);
  }
}

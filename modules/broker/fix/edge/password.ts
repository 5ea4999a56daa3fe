import type { ModuleContext } from '../../../../platform/container/module.ts';
import type { FixOptions } from '../options.ts';
import { field, SOH } from '../wire/fields.ts';
import { MsgType, Tag } from '../wire/tags.ts';

const LOGON = field(Tag.MsgType, MsgType.Logon);
const MAY_ECHO = [MsgType.Logon, MsgType.Logout, MsgType.Reject, MsgType.BusinessMessageReject].map(
  (type) => SOH + field(Tag.MsgType, type),
);

/** Only the edge knows the password: it adds it to the Logon, and blanks it in what comes back, which is journaled. */
export class Password {
  private readonly tag: number;
  private readonly value: Buffer;
  private readonly fields: string;

  constructor({ password, passwordTag, version }: FixOptions, context: ModuleContext) {
    const text = password === undefined ? '' : context.reveal(password);
    // FIX 4.2 has no field for it but RawData.
    this.tag = passwordTag ?? (version === 'FIX.4.2' ? Tag.RawData : Tag.Password);
    this.value = Buffer.from(text);
    const length = field(Tag.RawDataLength, this.tag === Tag.RawData ? this.value.length : undefined);
    this.fields = password === undefined ? '' : length + field(this.tag, text);
  }

  addTo(body: string): string {
    return body.startsWith(LOGON) ? body + this.fields : body;
  }

  /** Only in its own field and in Text: a short password could also be a part of a number. */
  blankIn(message: Buffer): void {
    const { value } = this;
    if (value.length === 0 || !message.includes(value) || !MAY_ECHO.some((type) => message.includes(type))) return;
    for (const tag of new Set([this.tag, Tag.Password, Tag.RawData, Tag.Text])) {
      const name = `${SOH}${tag}=`;
      const start = message.indexOf(name);
      if (start < 0) continue;
      const text = message.subarray(start + name.length, message.indexOf(SOH, start + name.length));
      for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + value.length))
        text.fill('*', at, at + value.length);
    }
  }
}

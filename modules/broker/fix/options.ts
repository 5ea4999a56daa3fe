import { option, type OptionValues } from '../../../platform/container/option.ts';
import { parseZone } from '../../../platform/files/zones.ts';
import { UserError } from '../../../platform/model/errors.ts';
import { quote } from '../../../platform/text/format.ts';
import { type FieldPair, SOH } from './wire/fields.ts';
import { SESSION_TAGS, type Version, VERSIONS } from './wire/tags.ts';

function readVersion(text: string): Version {
  const version = VERSIONS.find((known) =>
    known.replaceAll('.', '').endsWith(text.replaceAll('.', '').toUpperCase().padStart(2)),
  );
  if (version === undefined) throw new UserError(`${quote(text)} is neither ${VERSIONS.join(' nor ')}`);
  return version;
}

function readFieldValue(text: string): string {
  if (text.includes(SOH)) throw new UserError('cannot hold the separator byte \\x01');
  return text;
}

/** Gives the milliseconds since midnight. */
function readTimeOfDay(text: string): number {
  const [, hours, minutes] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text) ?? [];
  if (hours === undefined) throw new UserError(`${quote(text)} is not a time of day such as 17:00`);
  return (Number(hours) * 60 + Number(minutes)) * 60_000;
}

const fieldValue = option.custom(readFieldValue);

export const fixOptions = {
  host: option.text(),
  port: option.number({ integer: true, min: 1, max: 65_535 }),
  senderCompId: fieldValue,
  targetCompId: fieldValue,
  senderSubId: fieldValue.optional(),
  targetSubId: fieldValue.optional(),
  version: option.custom(readVersion).default('FIX.4.4'),
  heartbeat: option.number({ integer: true, min: 1, max: 3600 }).default(30),
  user: fieldValue.optional(),
  password: option.secret().optional(),
  passwordTag: option.number({ integer: true, min: 1, max: 999_999 }).optional(),
  tls: option.flag().default(false),
  tlsCa: option.file().optional(),
  tlsCert: option.file().optional(),
  tlsKey: option.file().optional(),
  tlsServerName: option.text().optional(),
  resetOnLogon: option.flag().default(false),
  resetAt: option.custom(readTimeOfDay).optional(),
  zone: option.custom(parseZone).default('UTC'),
  maxOrderAge: option.number({ min: 0 }).default(60),
  markShort: option.flag().default(false),
  account: fieldValue.optional(),
  logonFields: option.pairs().default({}),
  orderFields: option.pairs().default({}),
  cash: option.number().default(0),
  mult: option.number({ above: 0 }).default(1),
  feed: option.text().optional(),
};

export const fixSymbolOptions = { mult: option.number({ above: 0 }) };

export type FixOptions = OptionValues<typeof fixOptions> & {
  readonly bySymbol?: ReadonlyMap<string, OptionValues<typeof fixSymbolOptions>>;
};

/** The fields of the option `name`, none of which may be one that Tickwire fills in. */
export function extraFields(
  options: FixOptions,
  name: 'logonFields' | 'orderFields',
  taken: readonly number[],
): FieldPair[] {
  return Object.entries(options[name]).map(([key, value]) => {
    if (!/^[1-9]\d{0,8}$/.test(key)) throw new UserError(`option ${name}: ${quote(key)} is not a tag's number`);
    const tag = Number(key);
    if (taken.includes(tag) || SESSION_TAGS.includes(tag))
      throw new UserError(`option ${name}: the field ${tag} is filled in by Tickwire, or has an option of its own`);
    return [tag, value];
  });
}

import { printable } from '../../../../platform/text/format.ts';
import type { Incoming } from '../wire/incoming.ts';
import { Tag } from '../wire/tags.ts';

/** What the codes of each field mean, from 0 up. */
const CODES = [
  [
    'OrdRejReason',
    [
      "the broker's choice",
      'unknown symbol',
      'the exchange is closed',
      'over a limit',
      'too late to enter',
      'unknown order',
      'duplicate order',
    ],
  ],
  ['CxlRejReason', ['too late to cancel', 'unknown order', "the broker's choice", 'another request is pending']],
  [
    'BusinessRejectReason',
    [
      'no reason given',
      'unknown id',
      'unknown security',
      'unsupported message type',
      'the application is not available',
      'a required field is missing',
      'not authorized',
    ],
  ],
  [
    'SessionRejectReason',
    [
      'invalid tag number',
      'required tag missing',
      'tag not defined for the message type',
      'undefined tag',
      'tag without a value',
      'value out of range',
      'wrong format',
    ],
  ],
] as const;

function codeIn(message: Incoming): string {
  for (const [name, meanings] of CODES) {
    const code = message.get(Tag[name]);
    if (code !== undefined) return meanings[Number(code)] ?? `${name} ${printable(code.slice(0, 10))}`;
  }
  return 'the venue gave no reason';
}

/** Why the venue turned something down, in its own words if it gave any. */
export function reasonIn(message: Incoming): string {
  const tag = Number(message.get(Tag.RefTagID));
  return `${message.text ?? codeIn(message)}${tag > 0 ? ` (tag ${tag})` : ''}`;
}
